-- spwsim run examples/network/mission.cmd --device examples/network/network.yaml

-- Writes a routing entry and its flags. Flag 1 makes the ports a group, of which any one will do.
PROC route address ports flags
  TB_RMAP[computer] WRITE 50 us (4 * address) $ports 00 00 00
  TB_RMAP[computer] WRITE 50 us (0x100000 + 4 * address) $flags
END

PROC use_every_target first_byte
  FOR target IN 0x41 0x42 0x43
    TB_RMAP[computer] WRITE_PATTERN 100 us A0000000 (first_byte + target) 64 TARGET $target
  END
  FOR target IN 0x41 0x42 0x43
    TB_RMAP[computer] READ_PATTERN 100 us A0000000 (first_byte + target) 64 TARGET $target
  END
  TB SYNC
END

TB REF configure The computer configures both routers over RMAP
TB_SPWR_CTRL[computer] LINKCLOCK FAST 100 Mb/s
TB_SPWR_CTRL[computer] LINKSTART ON
TB_SPWR_STATUS[computer] STATE VAL_BECOMES 40 us 0 Run
TB WAIT 5 us

-- The tables are empty, so commands and replies go by path. 30 is the computer's own address, and
-- 31 leads to the far router and is deleted on the way.
TB_RMAP[computer] DEFAULTS KEY 01 PATH 00 REPLY_PATH 01
CALL route 0x30 0x02 0
CALL route 0x41 0x04 0
FOR address IN 0x42 0x43
  CALL route $address 0x18 1
END
CALL route 0x31 0x18 3
TB_RMAP[computer] DEFAULTS KEY 01 PATH 03 00 REPLY_PATH 01 01
CALL route 0x30 0x06 1
CALL route 0x42 0x08 0
CALL route 0x43 0x10 0

TB REF targets All three targets answer by logical address
TB_RMAP[computer] DEFAULTS INITIATOR 30
CALL use_every_target 0

TB REF cut A cable is cut under load, and only the packets near it are lost
TB_TRAFFIC FLOW $computer $computer 40 50 100 31 30 DELETED 1 MAY_LOSE 2 ANY_ORDER
TB_TRAFFIC RUN 1 ms
TB WAIT 100 us
TB_CABLE CUT near.3
TB SYNC

TB REF survive The targets answer over the other cable, and the router knows what happened
CALL use_every_target 1
TB_RMAP[computer] READ 50 us 020003 2 EXPECT 00 01 KEY 01 PATH 00

TB REF mend The first cable comes back, and can carry everything alone
TB SYNC
TB_CABLE MEND near.3
TB WAIT 80 us
TB_CABLE CUT near.4
TB WAIT 5 us
CALL use_every_target 2

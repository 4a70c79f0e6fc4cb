-- An input that is less than ideal.
TB EACH_LINK X.SKEW X.JITTER X.RATE.NULLS
REQUIRE PACKETS == "loop" OR PACKETS == "sink" ELSE it is not known to take packets
INCLUDE ../codec/traffic.cmd

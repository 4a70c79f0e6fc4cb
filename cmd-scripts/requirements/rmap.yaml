# What an RMAP target must do, by subclause and in a few words of our own. The numbers are taken
# from public compliance tables, not from the standard's text, so the list has no letters and may
# have gaps. A case names one as `TB CLAUSE rmap:<id>`; see docs/reference/conformance.md.
format: 1
document: ECSS-E-ST-50-52C
prefix: "rmap:"
kinds: [rmap-target]
requirements:
  # Fields
  - {id: "5.1.2", text: Target logical address}
  - {id: "5.1.3", text: Protocol identifier 01}
  - {id: "5.1.4", text: Instruction}
  - {id: "5.1.5", text: Key}
  - {id: "5.1.6", text: "Reply address, without its leading zeros"}
  - {id: "5.1.7", text: Initiator logical address}
  - {id: "5.1.8", text: Transaction identifier}
  - {id: "5.1.9", text: Extended address}
  - {id: "5.1.10", text: Address}
  - {id: "5.1.11", text: Data length}
  - {id: "5.1.12", text: Header CRC}
  - {id: "5.1.13", text: Data}
  - {id: "5.1.14", text: Mask}
  - {id: "5.1.15", text: Data CRC}
  - {id: "5.1.16", text: Reply path}
  - {id: "5.1.17", text: Status}
  - {id: "5.2", text: The CRC}

  # Formats
  - {id: "5.3.1", text: "Write: the command"}
  - {id: "5.4.1", text: "Read: the command"}
  - {id: "5.5.1", text: "Read-modify-write: the command"}
  - {id: "5.3.2", text: "Write: the reply"}
  - {id: "5.4.2", text: "Read: the reply"}
  - {id: "5.5.2", text: "Read-modify-write: the reply"}

  # Faults in the header
  - {id: "5.3.3.4.2", text: "Write: a cut header is dropped"}
  - {id: "5.4.3.4.2", text: "Read: a cut header is dropped"}
  - {id: "5.5.3.4.2", text: "Read-modify-write: a cut header is dropped"}
  - {id: "5.3.3.4.3", text: "Write: so is a header that EEP follows"}
  - {id: "5.4.3.4.3", text: "Read: so is a header that EEP follows"}
  - {id: "5.5.3.4.3", text: "Read-modify-write: so is a header that EEP follows"}
  - {id: "5.3.3.4.5", text: "Write: so is a header with a wrong CRC"}
  - {id: "5.4.3.4.5", text: "Read: so is a header with a wrong CRC"}
  - {id: "5.5.3.4.5", text: "Read-modify-write: so is a header with a wrong CRC"}
  - {id: "5.3.3.4.6", text: "Write: a reserved packet type is not carried out"}
  - {id: "5.4.3.4.6", text: "Read: a reserved packet type is not carried out"}
  - {id: "5.5.3.4.6", text: "Read-modify-write: a reserved packet type is not carried out"}
  - {id: "5.3.3.4.7", text: "Write: nor is an unused command code"}
  - {id: "5.4.3.4.7", text: "Read: nor is an unused command code"}
  - {id: "5.5.3.4.7", text: "Read-modify-write: nor is an unused command code"}
  - {id: "5.3.3.5.2", text: "Write: a wrong key"}
  - {id: "5.4.3.5.2", text: "Read: a wrong key"}
  - {id: "5.5.3.5.2", text: "Read-modify-write: a wrong key"}
  - {id: "5.3.3.5.3", text: "Write: a wrong logical address"}
  - {id: "5.4.3.5.3", text: "Read: a wrong logical address"}
  - {id: "5.5.3.5.3", text: "Read-modify-write: a wrong logical address"}
  - {id: "5.3.3.5.4", text: "Write: a command that is not allowed"}
  - {id: "5.4.3.5.4", text: "Read: a command that is not allowed"}
  - {id: "5.5.3.5.4", text: "Read-modify-write: a command that is not allowed"}

  # Carrying out
  - {id: "5.3.3.6", text: "Write: storing the data, and faults in it"}
  - {id: "5.3.3.6.3", text: "Write: too long to verify"}
  - {id: "5.3.3.6.14", text: "Write: rising or fixed address"}
  - {id: "5.3.3.8", text: "Write: a reply only if asked for"}
  - {id: "5.3.3.10", text: "Write: the memory fails"}
  - {id: "5.4.3.4.8", text: "Read: bytes after the header"}
  - {id: "5.4.3.6", text: "Read: rising or fixed address"}
  - {id: "5.4.3.8", text: "Read: sending the reply"}
  - {id: "5.4.3.10", text: "Read: the memory fails"}
  - {id: "5.5.3.4", text: "Read-modify-write: faults in the data"}
  - {id: "5.5.3.4.13", text: "Read-modify-write: a wrong length"}
  - {id: "5.5.3.6", text: "Read-modify-write: the read"}
  - {id: "5.5.3.7", text: "Read-modify-write: the write"}
  - {id: "5.5.3.9", text: "Read-modify-write: sending the reply"}
  - {id: "5.5.3.11", text: "Read-modify-write: the memory fails"}
  - {id: "5.3.3.7", text: "Write: the application is told"}
  - {id: "5.4.3.7", text: "Read: the application is told"}
  - {id: "5.5.3.8", text: "Read-modify-write: the application is told"}
  - {id: "5.6", text: Status codes}
  - {id: "5.7.1.3", text: A target drops replies}
  - {id: "5.7.2", text: A target may leave commands out,
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "A.4", text: The test patterns}

"""Prints one line for each field that systemrdl-compiler finds in the files named."""

import sys

from systemrdl.compiler import RDLCompiler


def main(paths: list[str]) -> None:
    for path in paths:
        compiler = RDLCompiler()
        compiler.compile_file(path)
        for register in compiler.elaborate().top.registers():
            for field in register.fields():
                on_write = field.get_property("onwrite")
                print(
                    register.inst_name,
                    register.absolute_address,
                    field.inst_name,
                    field.lsb,
                    field.width,
                    field.get_property("reset"),
                    field.get_property("sw").name + (f" {on_write.name}" if on_write else ""),
                )


if __name__ == "__main__":
    main(sys.argv[1:])

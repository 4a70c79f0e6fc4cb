library ieee;
use ieee.std_logic_1164.all;

entity wires is
  port (din, sin, dout, sout, rst : in std_logic);
end entity;

architecture empty of wires is
begin
end architecture;

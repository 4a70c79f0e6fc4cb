library ieee;
use ieee.numeric_std.all;

package kinds is
  type speed_t is (slow, medium, fast);
  type request_t is record
    valid : boolean;
    value : unsigned(7 downto 0);
  end record;
end package;

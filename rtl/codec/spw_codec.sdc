# Timing constraints for spw_codec: a template, for CFG_BITCLK = 10 (TXCLK_EN) with the host on
# SYSCLK. No timing analyser has read it. Cell and pin names differ between tools, so check that
# every pattern matches something in yours.

set sys_period 33.333
set tx_period 5.0
set bit_period 5.0 ;# the fastest bit that the peer sends

create_clock -name sys_clk -period $sys_period [get_ports {SYSCLK TX_WRCLK}]
create_clock -name tx_clk -period $tx_period [get_ports TXCLK]

# The recovered clock, DIN xor SIN, has an edge for every bit.
create_clock -name rx_clk -period [expr {2 * $bit_period}] [get_nets -hierarchical rx_clk]

# Other modes. SLOWCLK and RDCLK are clocks of their own. The switch and the divider make these:
# create_generated_clock -name tx_slow -divide_by 1 -source SLOWCLK [get_pins -hierarchical u_switch/clk_o]
# create_generated_clock -name tx_fast -divide_by 1 -source TXCLK -add -master_clock tx_clk \
#     [get_pins -hierarchical u_switch/clk_o]
# set_clock_groups -physically_exclusive -group tx_slow -group tx_fast
# create_generated_clock -name tx_divided -divide_by 1 -source TXCLK [get_pins -hierarchical u_clock/q_o]

# Every path between two clocks ends in one of three places:
#   - first_q of spw_sync (and sooner_q or, in SYS_DEFAULT, disconnect_o of spw_disconnect);
#   - a register that takes a time-code which has been at rest for two cycles;
#   - the shift registers of spw_disconnect, which tolerate any timing.
# Do not declare the clocks asynchronous, or the paths false. The bits of a Gray count must arrive
# within one period of each other, and a time-code before the signal that announces it.
set clocks {sys_clk tx_clk rx_clk}
set crossing [expr {min($sys_period, $tx_period, 2 * $bit_period)}]
foreach from $clocks {
    foreach to $clocks {
        if {$from ne $to} {
            # Add the tool's option for leaving clock latency out, such as -datapath_only.
            set_max_delay $crossing -from [get_clocks $from] -to [get_clocks $to]
            set_false_path -hold -from [get_clocks $from] -to [get_clocks $to]
        }
    }
}

# The resets may be released at any time: see "Reset" in docs/codec.md.
set_false_path -from [get_ports RST_N]
set_false_path -from [get_cells -hierarchical rx_rst_nq*]
set_false_path -to [get_cells -hierarchical {*high_q* *low_q*}] -from [get_clocks rx_clk]

# DIN makes the clock edge that samples it. At rise_q and fall_q of spw_rx_decoder, the clock must
# come later than DIN by the set-up time, and earlier than the next bit by the hold time.
set_max_delay 1.0 -from [get_ports DIN] -to [get_cells -hierarchical {u_decoder/rise_q* u_decoder/fall_q*}]

# Skew between the two wires of a pair comes out of the link's margin. Keep each pair matched.
set_max_delay 2.0 -from [get_ports {DIN SIN}] -through [get_nets -hierarchical rx_clk]
set_max_delay 4.0 -to [get_ports {DOUT SOUT}]

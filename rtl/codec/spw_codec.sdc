# Timing constraints for spw_codec: a template. OpenSTA reads it in CI, on a netlist that keeps the
# hierarchy and calls each flip-flop NAME_reg. Names differ between tools, so check that every
# pattern matches something in yours.

# The codec's parameters. Change them here, or set them before this file is read.
foreach {name value} {CFG_BITCLK 10 CFG_DDROUT 0 CFG_SLOWCLK_10MHZ 0 CFG_SYNCRDCLK 1} {
    if {![info exists $name]} {set $name $value}
}
set sys_period 33.333
set tx_period 5.0
set rd_period 20.0
set bit_period 5.0 ;# the fastest bit that the peer sends

set on_txclk [expr {$CFG_BITCLK > 5}]
set switched [expr {$CFG_BITCLK % 5 in {2 3}}]
set divided [expr {$CFG_BITCLK % 5 in {3 4}}]

# The host writes on SYSCLK. Give TX_WRCLK a clock of its own if it does not.
create_clock -name sys_clk -period $sys_period [get_ports {SYSCLK TX_WRCLK}]
set clocks sys_clk
set source sys_clk
if {$on_txclk} {
    create_clock -name tx_clk -period $tx_period [get_ports TXCLK]
    lappend clocks [set source tx_clk]
}
if {!$CFG_SYNCRDCLK} {
    create_clock -name rd_clk -period $rd_period [get_ports RDCLK]
    lappend clocks rd_clk
}

# The recovered clock, DIN xor SIN, has an edge for every bit.
create_clock -name rx_clk -period [expr {2 * $bit_period}] [get_pins -of_objects [get_nets -hierarchical rx_clk] -filter {direction == output}]
lappend clocks rx_clk

# The switch passes either of its clocks on. For DDR, a SLOWCLK of 10 MHz is halved first.
set bit_clocks $source
if {$switched} {
    set is_slow_10mhz [expr {!$CFG_DDROUT || $CFG_SLOWCLK_10MHZ}]
    create_clock -name slow_clk -period [expr {$is_slow_10mhz ? 100 : 200}] [get_ports SLOWCLK]
    lappend clocks [set slow slow_clk]
    if {$CFG_DDROUT && $is_slow_10mhz} {
        create_generated_clock -name half_clk -divide_by 2 -source [get_ports SLOWCLK] [get_pins -hierarchical *half_q_reg/Q]
        lappend clocks [set slow half_clk]
    }
    lappend bit_clocks $slow
}

# The divider may divide by one. It switches on both edges, so its clock is timed as its source is.
if {$divided} {
    set divider [get_pins -hierarchical *u_clock/q_o]
    foreach master $bit_clocks {
        create_generated_clock -name ${master}_divided -divide_by 1 -add -master_clock $master \
            -source [get_pins -hierarchical *u_clock/clk_i] $divider
        lappend clocks ${master}_divided
    }
}

# Every path between two clocks ends in one of three places:
#   - first_q of spw_sync (and sooner_q or, in SYS_DEFAULT, disconnect_o of spw_disconnect);
#   - a register that takes a time-code which has been at rest for two cycles;
#   - the shift registers of spw_disconnect, which tolerate any timing.
# Do not declare the clocks asynchronous, or the paths false. The bits of a Gray count must arrive
# within one period of each other, and a time-code before the signal that announces it.
set crossing [expr {min($sys_period, $tx_period, $rd_period, 2 * $bit_period)}]
foreach from $clocks {
    foreach to $clocks {
        if {[string map {_divided {}} $from] ne [string map {_divided {}} $to]} {
            # Add the tool's option for leaving clock latency out, such as -datapath_only.
            set_max_delay $crossing -from [get_clocks $from] -to [get_clocks $to]
            set_false_path -hold -from [get_clocks $from] -to [get_clocks $to]
        }
    }
}

# The resets may be released at any time: see "Reset" in docs/reference/codec.md.
set_false_path -from [get_ports RST_N]
set_false_path -from [get_cells -hierarchical rx_rst_nq*]
set_false_path -to [get_cells -hierarchical {*high_q* *low_q*}] -from [get_clocks rx_clk]

# DIN makes the clock edge that samples it. At rise_q and fall_q of spw_rx_decoder, the clock must
# come later than DIN by the set-up time, and earlier than the next bit by the hold time.
set_max_delay 1.0 -from [get_ports DIN] -to [get_cells -hierarchical {rise_q* fall_q*}]

# Skew between the two wires of a pair comes out of the link's margin. Keep each pair matched.
set_max_delay 2.0 -from [get_ports {DIN SIN}] -through [get_nets -hierarchical rx_clk]
set_max_delay 4.0 -to [get_ports {DOUT SOUT}]

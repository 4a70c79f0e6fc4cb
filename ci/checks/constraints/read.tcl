# Has OpenSTA read $constraints for the design $top in $netlist, and prints READ if all went well.

# OpenSTA passes over a pattern that matches nothing if another in the same list matches.
foreach command {get_cells get_clocks get_nets get_pins get_ports} {
    rename sta::$command sta::unchecked_$command
    proc $command {args} [string map [list COMMAND $command] {
        set is_by_name [expr {[lsearch -exact $args -of_objects] < 0}]
        foreach pattern [expr {$is_by_name ? [lindex $args end] : [list [lindex $args end]]}] {
            if {[llength [sta::unchecked_COMMAND -quiet {*}[lrange $args 0 end-1] $pattern]] == 0} {
                error "COMMAND: `$pattern` matches nothing"
            }
        }
        sta::unchecked_COMMAND {*}$args
    }]
    interp alias {} sta::$command {} sta::unchecked_$command
}

if {[catch {
    read_liberty $library
    read_verilog $netlist
    link_design $top
    set file [open $constraints]
    eval [read $file]
    if {![check_setup -no_clock -generated_clocks -verbose]} {error "a flip-flop has no clock"}
    puts READ
} message]} {
    puts "Error: $message"
}

# Writes NAME.sdf and NAME.vcd: `count` flip-flops with a set and a reset, whose limits differ, run
# for `cycles`. In each cycle a tenth of them get new data. Prints the number of changes.
#
#   awk -v name=NAME -v count=N -v cycles=N [-v late=1] -f flip_flops.awk
#
# With `late`, every change of data breaks the setup time.

function limit(picoseconds) {
    picoseconds += int(rand() * 20)
    return sprintf("(%.3f::%.3f)", picoseconds / 1000, picoseconds / 1000)
}

function gated(kind, data, picoseconds) {
    printf "    (%s (COND S\\&R (%s)) (COND S\\&R (posedge CLK)) %s)\n", kind, data,
        limit(picoseconds) >sdf
}

function write_cell(i) {
    printf " (CELL\n  (CELLTYPE \"DFFSR\")\n  (INSTANCE ff%d)\n  (DELAY\n   (ABSOLUTE\n", i >sdf
    printf "    (IOPATH CLK Q %s %s)\n   )\n  )\n  (TIMINGCHECK\n", limit(280), limit(290) >sdf
    gated("SETUP", "posedge D", 90)
    gated("SETUP", "negedge D", 80)
    gated("HOLD", "posedge D", 10)
    gated("HOLD", "negedge D", -40)
    printf "    (RECOVERY (posedge R) (posedge CLK) %s)\n", limit(-120) >sdf
    printf "    (REMOVAL (posedge R) (posedge CLK) %s)\n", limit(140) >sdf
    printf "    (WIDTH (posedge CLK) %s)\n    (WIDTH (negedge CLK) %s)\n", limit(280), limit(200) >sdf
    printf "    (WIDTH (negedge R) %s)\n  )\n )\n", limit(150) >sdf
}

function declare_cell(i) {
    printf "$scope module ff%d $end\n$var wire 1 c CLK $end\n$var wire 1 r R $end\n", i >vcd
    printf "$var wire 1 d%d D $end\n$var wire 1 e%d \\S&R $end\n$upscope $end\n", i, i >vcd
}

function write_cycle(start, step, k, i) {
    printf "#%d\n1c\n", start >vcd
    for (step = 0; step < STEPS; step++) {
        if (step == (late ? 0 : STEPS / 2))
            printf "#%d\n0c\n", start + 1000 >vcd
        printf "#%d\n", start + (late ? 1930 + step : 510 + 50 * step) >vcd
        for (k = 0; k < count / 10 / STEPS; k++) {
            i = int(rand() * count)
            printf "%dd%d\n", level[i] = !level[i], i >vcd
            changes++
        }
    }
    changes += 2
}

BEGIN {
    STEPS = 20
    srand(1)
    sdf = name ".sdf"
    vcd = name ".vcd"
    print "(DELAYFILE\n (SDFVERSION \"3.0\")\n (DIVIDER /)\n (TIMESCALE 1ns)" >sdf
    print "$timescale 1ps $end\n$scope module tb $end\n$scope module dut $end" >vcd
    for (i = 0; i < count; i++) {
        write_cell(i)
        declare_cell(i)
    }
    print ")" >sdf
    print "$upscope $end\n$upscope $end\n$enddefinitions $end\n#0\n0c\n1r" >vcd
    for (i = 0; i < count; i++)
        printf "0d%d\n1e%d\n", i, i >vcd
    print "#100\n0r\n#1000\n1r" >vcd
    for (cycle = 1; cycle <= cycles; cycle++)
        write_cycle(2000 * cycle)
    printf "#%d\n1c\n", 2000 * cycle >vcd
    print changes
}

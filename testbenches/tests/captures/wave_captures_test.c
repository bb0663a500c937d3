/* The capture readers. Each case is a small file in some tool's manner, and what it must read as:
 * its variables, then each change as "NANOSECONDS:VARIABLE=VALUE", then its end. */
#include "testbenches/tests/scratch.h"
#include "testbenches/tests/suite.h"

#include <edgewise/tv.h>
#include <edgewise/wave.h>
#include <math.h>

typedef struct example {
    const char *text;
    const char *reading;
} example;

typedef struct transcript {
    char text[2 * EW_ERROR_SIZE];
} transcript;

static void append(transcript *out, const char *format, ...) EW_PRINTF(2, 3);

static void append(transcript *out, const char *format, ...)
{
    size_t size = strlen(out->text);
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(out->text + size, sizeof out->text - size, format, arguments);
    va_end(arguments);
}

static double nanoseconds(ew_time time)
{
    return (double)time / (double)EW_NS;
}

static ew_status append_changes(transcript *out, ew_capture *capture, const ew_probe *probes,
                                ew_error *error)
{
    const ew_probe_change *changes = NULL;
    size_t count = 0;

    while (ew_capture_read(capture, &changes, &count, error) == EW_OK && count > 0) {
        for (const ew_probe_change *change = changes; change < changes + count; change++) {
            const ew_probe *probe = &probes[change->probe];

            append(out, " %g:%zu=", nanoseconds(change->time), probe->variable);
            if (probe->kind == EW_BIT)
                append(out, "%c", ew_logic_char(change->value.level));
            else if (probe->kind == EW_INT)
                append(out, "%llx", (unsigned long long)change->value.integer);
            else
                append(out, "%g", change->value.real);
        }
    }
    return error->status;
}

/* Reads the probe that `name` finds or, without one, every variable in its own kind. */
static transcript read_text(const char *text, const char *name, ew_time timescale)
{
    transcript out = {""};
    ew_error error = {0};
    ew_probe probes[16];
    size_t count = 0;

    save_text("in", text);

    ew_capture *capture =
        ew_capture_open("in", &(ew_capture_options){.timescale = timescale}, &error);
    if (capture && name && ew_capture_find(capture, name, EW_BIT, probes, &error) == EW_OK)
        ew_capture_add_probe(capture, probes, &error);
    for (size_t i = 0; capture && !name && ew_capture_variable_at(capture, i); i++) {
        const ew_variable *variable = ew_capture_variable_at(capture, i);
        ew_signal_kind logic = variable->width == 1 ? EW_BIT : EW_INT;

        append(&out, "%s/%u ", variable->name, variable->width);
        probes[count] =
            (ew_probe){.variable = i, .kind = variable->kind == EW_VARIABLE_REAL ? EW_REAL : logic};
        count += ew_capture_add_probe(capture, &probes[count], NULL) == EW_OK;
    }
    append(&out, "|");
    if (error.status == EW_OK && append_changes(&out, capture, probes, &error) == EW_OK) {
        const ew_capture_info *info = ew_capture_get_info(capture);

        append(&out, " | %g%s%s", nanoseconds(info->end), info->warning ? " " : "",
               info->warning ? info->warning : "");
    } else {
        out = (transcript){""};
        append(&out, "%s", error.message);
    }
    ew_capture_close(capture);
    return out;
}

#define NS "$timescale 1ns $end "
#define ONE_BIT NS "$var wire 1 ! a $end $enddefinitions $end\n"
#define PULSE "| 0:0=0 1000:0=1 3000:0=0 | 3000"
#define FIRST_RUN " in: it has several runs or segments, and only the first was read"
#define VOLTS "| 0:0=0.1 1000:0=3.3 2000:0=-0.2 | 2000"

static const example readable[] = {
    /* VCD. */
    {"$date 21 d\xE9"
     "c. $end\r\n$timescale\r\n 1\r\n ps\r\n$end $var wire 1 ! a $end\r\n"
     "$enddefinitions $end #0 0! #1000000 1! #3000000 0!",
     "a/1 " PULSE},
    {"$timescale 6666 ps $end $var wire 1 # a $end #0 1# #3 0#\n",
     "a/1 | 0:0=1 19.998:0=0 | 19.998"},
    {"$var wire 1 $ a $end $dumpvars $end #0 0$ #15.0 1$ #15.5\n",
     "a/1 | 0:0=0 15:0=1 | 15.5 in: there is no $timescale, so 1 ns is assumed; --timescale sets "
     "it"},
    {"META samplerate: 1\n" NS "$timezero -5 $end $attrbegin misc 07 x 1 $end $scope module $end\n"
     "$scope vhdl_record p::q $end $var logic 4 ! b[5:2] $end $upscope $end $upscope $end\n"
     "$scope module t $end $var reg 32 \" regs[0] [31:0] $end $var wire 38 % bus[-2:35] $end\n"
     "$var wire 1 & d [3] $end $var wire 1 & \\$e/f $end $upscope $end $enddefinitions $end\n"
     "#0 bHL1U ! b101 \" 1& #1 B0 ! h&\n",
     "p::q.b/4 t.regs[0]/32 t.bus/38 t.d[3]/1 t.\\$e/f/1 | 0:0=a 0:1=5 0:3=1 0:4=1 1:0=0 | 1"},
    {NS "$var string 0 s t $end $var event 1 e v $end $var real 1 r x $end $var wire 0 w n $end\n"
        "$enddefinitions $end #0 sidle s 1e r1.5e-3 r b w #1 R-inf r sbusy r\n",
     "t/0 v/1 x/1 n/0 | 0:2=0.0015 0:3=0 1:2=-inf | 1"},
    {ONE_BIT "#0 0! #1 1! 0! #2 1! #2 0! #3 b1 ! #4 $comment 0! $end W! #5 z ! #6 -!\n",
     "a/1 | 0:0=0 3:0=1 4:0=x 5:0=z 6:0=x | 6"},
    {ONE_BIT "$dumpvars 1! $end #7 $dumpoff $end #9 $dumpon 1! $end\n",
     "a/1 | 0:0=1 7:0=x 9:0=1 | 9"},
    {NS "$var wire 1 identifier1 a $end $var wire 1 identifier2 b $end #0 1identifier2\n",
     "a/1 b/1 | 0:1=1 | 0"},
    {ONE_BIT "#0 0!\n#25 1!\n#3",
     "a/1 | 0:0=0 25:0=1 | 25 in: the file is cut off, and was read up to the cut at 25 ns"},
    {ONE_BIT "#0 0!\n#25\nb10",
     "a/1 | 0:0=0 | 25 in: the file is cut off, and was read up to the cut at 25 ns"},
    {NS "$var wire 1 ! a $end $var wire 1 \" b",
     "a/1 | | 0 in: the file is cut off among its declarations"},

    /* Logic analysers. */
    {"Time [s],Channel 0\n-0.000001000,0\n0.000000000,1\n0.000002000,0\n", "Channel 0/1 " PULSE},
    {"Time [s],a\n2024-02-29T23:59:59.999999+00:00,0\n2024-03-01T00:00:00Z,1\n"
     "2024-03-01T01:00:00.000002+01:00,0\n",
     "a/1 " PULSE},
    {"Time[s], Channel 7\n0.000000000000000, 0\n0.000001000000000, 1\n0.000003000000000, 0\n",
     "Channel 7/1 " PULSE},
    {"; CSV, generated by libsigrok4DSL 0.2.0\n; Channels (1/16)\n; Sample rate: 1 MHz\n"
     "Time(s), D0\n0,0\n1e-06,1\n3e-06,0\n",
     "D0/1 " PULSE},
    {"; CSV generated by libsigrok 0.5.2\n; Channels (2/8): 0, CS#\n; Samplerate: 1 MHz\n"
     "logic,logic\n0,1\n1,1\n1,1\n0,1\n",
     "0/1 CS#/1 | 0:0=0 0:1=1 1000:0=1 3000:0=0 | 3000"},
    {"; CSV generated by libsigrok 0.5.2\n; Channels (2/8): 0, 1\n; Samplerate: 1 MHz\n"
     "0,1\n1,0\n1,1\n",
     "0/1 1/1 | 0:0=1 0:1=0 1000:1=1 | 1000"},
    {"; CSV generated by libsigrok 0.5.2\n; Channels (1/8): D\n; Samplerate: 16 MHz\n"
     "nanoseconds,logic\n62,0\n124,0\n186,1\n",
     "D/1 | 0:0=0 125:0=1 | 125"},
    {"#Digilent WaveForms Logic Analyzer\n#Sample rate: 1e+06Hz\n\nTime\tDIO 0\n0\t0\n1e-06\t1\n"
     "3e-06\t0\n",
     "DIO 0/1 " PULSE},
    {"Times;CH1 CH 1\n0 ns;0\n1.000 \xB5s;1\n0.003 000 ms;0\n", "CH1 CH 1/1 " PULSE},
    {"\"bus[7:0]\",\"a\"\"b,\",\"Time\"\n00,0,-1.000 us\n1E,1,0 ns\n10,1,2 us\n",
     "bus/8 a\"b,/1 | 0:0=0 0:1=0 1000:0=1e 1000:1=1 3000:0=10 | 3000"},
    {"t,word,nibble[3:0]\n0,0x0A,0101\n1e-6,0xFF,1000\n",
     "word/8 nibble/4 | 0:0=a 0:1=5 1000:0=ff 1000:1=8 | 1000"},
    {"Sample,time_ns,a\n1,0,low\n2,1000,HIGH\n3,3000,low\n", "a/1 " PULSE},
    {"# time a\n0.0 0.0\n1.0e-6   1.0\n3.0e-6 0.0\n", "a/1 " PULSE},

    /* Scopes. */
    {"x-axis,1\nsecond,Volt\n-1.000E-06,+100.0E-03\n+0.0E+00,+3.3E+00\n+1.0E-06,-200.0E-03\n"
     "+2.0E-06,\n",
     "1/1 | 0:0=0.1 1000:0=3.3 2000:0=-0.2 | 3000"},
    {"X,CH1,Start,Increment,\nSequence,Volt,-3e-07,1.0e-06\n0,0.1,\n1,3.3,\n2,-0.2,\n",
     "CH1/1 " VOLTS},
    {"CH1V,t0 =-1.000000e-06, tInc = 1.000000e-06,\n0.1,,\n3.3,,\n-0.2,,\n", "CH1V/1 " VOLTS},
    {"Channel :,CH1\nTime interval "
     ":,1.00000uS\n\nindex,CH1_Voltage(mV)\n1,100.00\n2,3300.00\n3,-200.00\n",
     "CH1_Voltage(mV)/1 " VOLTS},
    {"X,CH2,\nSecond,Volt,\n-1e-6,0.1,\n0,3.3,\n1e-6,-0.2,\n", "CH2/1 " VOLTS},
    {"Model,MSO2024\nFirmware Version,1.25\n\nSample Interval,1e-06\nRecord Length,3\nLabel,\n"
     "TIME,CH3\n0,0.1\n1e-6,3.3\n2e-6,-0.2\n",
     "CH3/1 " VOLTS},
    {"Record Length,1.1e+01,,-1e-6,0.1,\nSample Interval,1e-6,,0,3.3,\nSource,CH2,,1e-6,-0.2,\n"
     ",,,2e-6,-0.2,\n,,,3e-6,-0.2,\n,,,4e-6,-0.2,\n,,,5e-6,-0.2,\n,,,6e-6,-0.2,\n,,,7e-6,-0.2,\n"
     ",,,8e-6,-0.2,\n,,,9e-6,-0.2,\n",
     "CH2/1 | 0:0=0.1 1000:0=3.3 2000:0=-0.2 | 10000"},
    {"Record Length,3,,0,0.1,\nSource,CH4,,1e-6,3.3,\n,,,2e-6,-0.2,\n", "CH4/1 " VOLTS},
    {"Record Length,Analog:3\nVertical Scale,CH1:1.0\nSource,CH4\nSecond,Value\n0,0.1\n1e-6,3.3\n"
     "2e-6,-0.2\n",
     "CH4/1 " VOLTS},
    {"#timebase=2000000(ps)\n,#voltbase=1000000(uV)\n#size=3\n0,0.1\n1E-06,3.3\n2E-06,-0.2\n",
     "CH1/1 " VOLTS},
    {"Time,Channel A\n(us),(mV)\n\n0,100\n1,3300\n2,-200\n", "Channel A/1 " VOLTS},
    {"Time (us),CH1\n,V\n0,0.1\n1,3.3\n2,-0.2\n", "CH1/1 " VOLTS},

    /* Odd columns and rows. */
    {"in us,C1 in mV\n0,100\n1,3300\n2,-200\n", "C1 in mV/1 " VOLTS},
    {"t/us,U/mV\n0,100\n1,3300\n2,-200\n", "U/mV/1 " VOLTS},
    {"t (ns),v\n0,0.1\n1,Infinity\n2,NaN\n3,-\u221E\n", "v/1 | 0:0=0.1 1:0=inf 3:0=-inf | 3"},
    {"t (ns),v\n0,0.1\n0,0.2\n2,0.1\n2,3.3\n4,0.1\n4,3.2\n6,0.2\n6,0.3\n",
     "v/1 | 0:0=0.1 1:0=0.2 2:0=0.1 3:0=3.3 4:0=3.2 5:0=0.1 6:0=0.2 7:0=0.3 | 7"},
    {"Groups:\nn[7..0] =, n[7], n[0], unsigned\n\nData:\ntime unit: ns, a, n[7..0], \n0, X, XX, \n"
     "1, 0, 10, \n2, 1, 11, \n",
     "a/1 n/8 | 0:0=x 0:1=0 1:0=0 1:1=a 2:0=1 2:1=b | 2"},
    {"t (ns),s[7:0],u[4:0]\n0,-128,31\n1,-1,20\n2,127,0\n",
     "s/8 u/5 | 0:0=80 0:1=1f 1:0=ff 1:1=14 2:0=7f 2:1=0 | 2"},
    {"x-axis,D4-D7\nsecond,\n0,+10\n1e-9,3.0E+00\n",
     "D4-D7/4 D4/1 D5/1 D6/1 D7/1 | 0:0=a 0:1=0 0:2=1 0:3=0 0:4=1 1:0=3 1:1=1 1:4=0 | 1"},
    {"Time,SPI,a\n0,X,0\n1e-6,h3A,1\n3e-6,X,0\n",
     "a/1 " PULSE " in: the column 'SPI' holds text or decoded words, and was left out"},
    {"Time,v,a\n0,0.5,0\n1e-6,-0.5,1\n3e-6,failed,0\n",
     "a/1 " PULSE " in: the column 'v' holds text or decoded words, and was left out"},
    {"Index   time   a\n-----\n0\t0\t0\t\n1\t1e-6\t1\t\n\f\nIndex   time   "
     "a\n-----\n2\t3e-6\t0\t\n",
     "a/1 " PULSE},
    {"Time,a\n0,0\n1e-6,1\nPage 2\nTime,a\n3e-6,0\n",
     "a/1 " PULSE " in: lines of text among its rows were left out"},
    {"time\ta\nStep Information: R=1K\n0\t0\n1e-6\t1\n3e-6\t0\nStep Information: R=1Meg\n1e-9\t1\n"
     "2e-9\t0\n",
     "a/1 " PULSE FIRST_RUN},
    {"Time,a\n0,0\n1e-6,1\n3e-6,0\n0,1\n1e-6,0\n", "a/1 " PULSE FIRST_RUN},
    {"Time,a,b\n0,0,0\n1e-9,1,0\n2e-9,0",
     "a/1 b/1 | 0:0=0 0:1=0 1:0=1 | 1 in: the last row is cut off, and was left out"},
    {"Record Length,5\nTIME,a\n0,0\n1e-6,1\n3e-6,0\n",
     "a/1 " PULSE " in: it has 3 of the 5 rows that it states, and may be cut off"},
    {"Time,a\xC2\x9B\x7F"
     "b\n0,0\n1e-6,1\n3e-6,0\n",
     "a  b/1 " PULSE},

    /* Spreadsheets. */
    {"```csv\nt_ns,a,Remarks\n-,-,-\n\uFF10,0,\n\"1,000\",1,odd\n\"3,000\",0,\nTotal,1,\n```\n",
     "a/1 " PULSE " in: the column 'Remarks' holds text or decoded words, and was left out"},
    {"t (ns);v (mV)\n0;100\n1.000;3.300\n2.000;-200\n", "v (mV)/1 " VOLTS},
    {"t (us);v\n0,000;0,100\n1,000;3,300\n2,000;-0,200\n", "v/1 " VOLTS},
    {"\xEF\xBB\xBFMy capture;\n;\nZeit (ms);U\n0;0,1\n;\n0,001;3,3\n0,002;-0,2\n;\n", "U/1 " VOLTS},
    {"time (ns),v\n0,\"0,1\"\n\"1,000.0\",\"3,3\"\n2 000,\u22120.2\n", "v/1 " VOLTS},
    {"time,a\n0,0\n1e-6,1\n3e-6,0\n4e-",
     "a/1 " PULSE " in: the last row is cut off, and was left out"},
};

START_TEST(a_file_reads_as_it_should)
{
    transcript out = read_text(readable[_i].text, NULL, 0);

    ck_assert_str_eq(out.text, readable[_i].reading);
}
END_TEST

static const example refused[] = {
    {"", "in: the file is empty"},
    {"Dear reader,\nthis is prose.\n", "no row of numbers"},
    {"$timescale 0 ns $end $var wire 1 ! a $end\n", "in:1: the timescale '0 ns' is zero"},
    {"$timescale 1 parsec $end $var wire 1 ! a $end\n", "the timescale '1 parsec' is not a time"},
    {"$timescale 1s $end $var wire 1 ! a $end\n#18446 1!\n#18447\n",
     "in:3: with a timescale of 1 s, '#18447' is past the limit of 5.1 hours; if that unit is "
     "wrong, give another with --timescale"},
    {"$date today $end $enddefinitions $end\n", "declares no signal"},
    {"$var wire 1048577 ! a $end\n", "wider than the limit of 1048576 bits"},
    {"$var wire one ! a $end\n", "width must be a number"},
    {"$var wire 1 ! a\n$var wire 1 # b $end\n",
     "in:2: the declaration before this one has no $end"},
    {ONE_BIT "#5\n#4\n", "in:3: '#4' is earlier than the time before it"},
    {ONE_BIT "#5\n1?\n", "in:3: '1?' changes an identifier that no $var declares"},
    {ONE_BIT "#five\n", "in:2: '#five' is not a time"},
    {ONE_BIT "b12 !\n", "in:2: 'b12' is not a time, a change or a command"},
    {"Time,v\n0.001,0.1\n0.001,3.3\n0.002,0.1\n",
     "in:3: the time '0.001' is repeated, so it has too few digits"},
    {"Time,v\n0,0.1\n0,3.3\n1,3.3\n1,0.1\n2,0.1\n2,0.2\n", "in:3: the time '0' is repeated"},
    {"Time,d[3:0]\n0,0\n1,1F\n", "'d[3:0]' has a value of 5 bits, but its heading gives it 4"},
    {"Time,d[1024:0]\n0,0\n1,1F\n", "'d[1024:0]' is wider than the limit of 1024 bits"},
    {"$var port 1 <0 clk $end\n", "this is extended VCD"},
    {"GHDLwave\n", "GHDL's own format (.ghw); run GHDL with --vcd or --fst"},
    {"Time,a\n0,0\n2,1\n1,0\n", "in:4: the time '1' is earlier"},
    {"Time,a\n0,0\n1,oops\n2,0\n", "in:3: 'oops' in column 2 ('a')"},
    {"Time,\u00E9\n0,0\n1,\u00B5\x1B\xFF\n2,0\n", "'\u00B5?\?' in column 2 ('\u00E9')"},
    {"Time,a\n,0\n1,1\n2,0\n3,1\n", "in:2: '' in column 1 is not a time"},
    {"\3757zXZ", "in: this is compressed with xz; pipe it in from xzcat"},
    {"Time,a\nsoon,0\n1,1\n2,0\n3,1\n", "in:2: 'soon' in column 1 is not a time"},
    {"Time,a\n0,0\n#DIV/0!,1\n2,0\n3,1\n", "in:3: '#DIV/0!' in column 1 is not a time"},
    {"Time,a\n0,0\n20000,1\n", "past the limit of 5.1 hours"},
    {"Time,v\n0,001,0,1\n0,002,3,3\n", "if commas are decimal marks too"},
    {"a,b\n0,1\n1,1\n0,0\n", "no column of times and no sample rate"},
    {"Time [s],Packet ID,MOSI,MISO\n0.1,0,0x5A,0xFF\n0.2,0,0x00,0x12\n", "decoded protocol words"},
    {"Time,Kind,Data\n0.1,start,\n0.2,address,0x50\n", "decoded protocol words"},
};

START_TEST(a_bad_file_is_explained)
{
    transcript out = read_text(refused[_i].text, NULL, 0);

    assert_contains(out.text, refused[_i].reading);
}
END_TEST

START_TEST(a_given_timescale_wins)
{
    transcript vcd =
        read_text("$timescale 0 s $end $var wire 1 ! a $end #0 0! #1 1! #3 0!", NULL, EW_US);
    transcript csv = read_text("a\n0\n1\n1\n0\n", NULL, EW_US);
    transcript windows =
        read_text("Sample in Buffer,Sample in Window,s[3:0]\n"
                  "Radix - UNSIGNED,UNSIGNED,SIGNED\n0,0,-2\n1,1,7\n2,0,1\n3,1,2\n",
                  NULL, EW_NS);
    transcript vivado = read_text(
        "Sample in Buffer,Sample in Window,u/a,u/h[7:0],u/d[7:0]\n"
        "Radix - UNSIGNED,UNSIGNED,HEX,HEX,UNSIGNED\n0,0,0,10,10\n1,1,1,10,10\n2,2,1,11,11\n",
        NULL, EW_US);

    ck_assert_str_eq(vivado.text,
                     "u/a/1 u/h/8 u/d/8 | 0:0=0 0:1=10 0:2=a 1000:0=1 2000:1=11 2000:2=b | 2000");
    ck_assert_str_eq(windows.text, "s/4 | 0:0=e 1:0=7 | 1" FIRST_RUN);
    ck_assert_str_eq(vcd.text, "a/1 " PULSE);
    ck_assert_str_eq(csv.text, "a/1 " PULSE);
}
END_TEST

static const char design[] =
    NS "$scope module tb $end $var wire 1 a clk $end $var wire 4 b up [1:4] $end\n"
       "$var wire 4 b down [5:2] $end $var wire 1 c split [3] $end $var wire 1 d \\a.b! $end\n"
       "$scope module left $end $var wire 1 a clk $end $var wire 1 e hd $end $upscope $end\n"
       "$scope module right $end $var wire 1 f hd $end $var wire 1 g Q $end\n"
       "$var wire 1 h q $end $upscope $end $upscope $end $enddefinitions $end\n"
       "#0 1a b100 b 1c 1d 1e 0f 1g 0h\n";

static const example names[] = {
    {"CLK", " 0:0=1 "},
    {"!tb.clk", " 0:0=0 "},
    {"up[2]", " 0:1=1 "},
    {"up[1]", " 0:1=0 "},
    {"~DOWN[4]", " 0:2=0 "},
    {"split[3]", " 0:3=1 "},
    {"a.b!", " 0:4=1 "},
    {"/tb/left/hd", " 0:6=1 "},
    {"Right.HD", " 0:7=0 "},
    {"Q", " 0:8=1 "},
    {"q", " 0:9=0 "},
    {"hd", "'hd' is ambiguous: it may be tb.left.hd, tb.right.hd"},
    {"clck", "no signal is named 'clck'; the nearest is 'tb.clk'. It has tb.clk, tb.up"},
    {"lk", "no signal is named 'lk'"},
    {"down[6]", "'tb.down' has no bit 6; it has [5:2]"},
    {"down", "'tb.down' has 4 bits; name one of them, as in 'tb.down[2]'"},
};

START_TEST(a_name_finds_its_probe)
{
    transcript out = read_text(design, names[_i].text, 0);

    assert_contains(out.text, names[_i].reading);
}
END_TEST

/* A step up that hesitates about the middle, and a clean step down. */
static const char step[] = "t (ns),CH 1 (V)\n0,0\n10,0\n20,0\n30,2.1\n40,1.9\n50,2.1\n60,4\n70,4\n"
                           "80,4\n90,0\n100,0\n";

START_TEST(volts_are_sliced_where_they_cross)
{
    transcript given = read_text(step, "ch1@2V", 0);
    transcript high = read_text(step, "!ch1@3000mV", 0);
    transcript idle = read_text("t,v\n0,3.28\n1,3.36\n2,3.2\n3,3.36\n4,3.2\n", "v", 0);
    transcript spiked =
        read_text("t,v\n0,8\n1,3\n2,3\n3,0\n4,0\n5,3\n6,3\n7,0\n8,0\n9,3\n10,0\n11,3\n"
                  "12,0\n13,3\n14,0\n15,3\n16,0\n17,3\n18,0\n19,3\n20,0\n",
                  "v", EW_NS);

    assert_contains(spiked.text, "| 0:0=1 2.");
    ck_assert_str_eq(given.text, "| 0:0=0 45:0=1 85:0=0 | 100");
    ck_assert_str_eq(high.text, "| 0:0=1 54.7368:0=0 82.5:0=1 | 100");
    ck_assert_str_eq(idle.text, "| 0:0=1 | 4e+09");
}
END_TEST

/* A line of 64 µs: sync of 4.7 µs, a burst that reaches the slicing level, and saturated colour
 * that dips well past it. */
static double composite(double time)
{
    double within = fmod(time, 64e-6);
    double subcarrier = sin(2 * M_PI * 4.43361875e6 * time);

    if (within < 4.7e-6)
        return -0.3;
    if (within > 5.6e-6 && within < 7.9e-6)
        return 0.16 * subcarrier;
    return within > 10.5e-6 && within < 62.5e-6 ? 0.2 + 0.44 * subcarrier : 0;
}

/* A pixel clock, which rests for as long as a sync pulse in each line. */
static double gated_clock(double time)
{
    return fmod(time, 64e-6) < 4.7e-6 ? 0 : 2.5 - 2.5 * cos(2 * M_PI * 9.5e6 * time);
}

typedef struct shot {
    double rate, gain;
    double noise, hum; /* from peak to peak, in volts */
    size_t lines;
} shot;

/* Saves whole lines from the middle of one, as a scope would, and opens them as sliced logic. */
static ew_capture *shoot(double (*volts)(double), const shot *scope)
{
    FILE *file = fopen("scope.csv", "w");
    uint64_t seed = 1;
    ew_probe probe;

    ck_assert_ptr_nonnull(file);
    for (int i = 0; i < scope->rate * 64e-6 * (double)scope->lines; i++) {
        double time = i / scope->rate;
        double noise = scope->noise * (double)(ew_random(&seed) % 1000) / 1000;
        double hum = scope->hum / 2 * sin(2 * M_PI * 50 * time);

        (void)fprintf(file, "%.9e,%.3f\n", time,
                      1 + noise + hum + scope->gain * volts(time + 32e-6));
    }
    (void)fclose(file);

    ew_capture *capture = ew_capture_open("scope.csv", NULL, NULL);
    ck_assert_int_eq(
        ew_capture_find(capture, scope->gain < 0 ? "!CH1" : "CH1", EW_BIT, &probe, NULL), EW_OK);
    ew_capture_add_probe(capture, &probe, NULL);
    return capture;
}

static const shot shots[] = {
    {13.5e6, 1, 0.04, 0, 10}, {50e6, 1, 0.04, 0, 10},
    {27e6, -2, 0.04, 0, 10},  {100e6, 1, 0.2, 0, 10}, /* noise */
    {5e6, 1, 0.04, 0, 10},                            /* colour aliased to 0.57 MHz */
    {1e6, 1, 0.02, 0, 10},                            /* no sample between sync and burst */
    {5e6, 1, 0.04, 0.4, 300},                         /* hum that is larger than sync */
    {20e6, 1, 0.04, 0, 1},    {20e6, -1, 0.04, 0, 2},
};

START_TEST(composite_video_gives_its_sync_alone)
{
    const shot *scope = &shots[_i];
    double error = 1.5 / scope->rate; /* a sample, and what noise does to interpolation */
    ew_capture *capture = shoot(composite, scope);
    const ew_probe_change *changes = NULL;
    size_t count = 0;

    ck_assert_int_eq(ew_capture_read(capture, &changes, &count, NULL), EW_OK);
    ck_assert_uint_eq(count, 1 + 2 * scope->lines);
    for (size_t line = 0; line < scope->lines; line++) {
        const ew_probe_change *fall = &changes[1 + 2 * line];

        ck_assert_int_eq(fall->value.level, EW_0);
        ck_assert_double_eq_tol(ew_time_seconds(fall->time), 32e-6 + 64e-6 * (double)line, error);
        ck_assert_double_eq_tol(ew_time_seconds(fall[1].time - fall->time), 4.7e-6, error);
    }
    ew_capture_close(capture);
}
END_TEST

START_TEST(a_clock_that_rests_in_each_line_is_not_video)
{
    ew_capture *capture = shoot(gated_clock, &(shot){100e6, 1, 0.04, 0, 6});
    const ew_probe_change *changes = NULL;
    size_t count = 0;

    ck_assert_int_eq(ew_capture_read(capture, &changes, &count, NULL), EW_OK);
    ck_assert_double_eq_tol((double)count, 2 * 6 * (64e-6 - 4.7e-6) * 9.5e6, 2 * 6);
    ew_capture_close(capture);
}
END_TEST

static size_t count_changes(ew_capture *capture)
{
    const ew_probe_change *changes = NULL;
    size_t total = 0;

    for (size_t count = 1; count > 0; total += count)
        ck_assert_int_eq(ew_capture_read(capture, &changes, &count, NULL), EW_OK);
    ew_capture_close(capture);
    return total;
}

/* Opens what shoot() saved again, with another probe. */
static ew_capture *reopen(ew_capture *capture, ew_probe probe)
{
    ew_capture_close(capture);
    capture = ew_capture_open("scope.csv", NULL, NULL);
    ck_assert_int_eq(ew_capture_add_probe(capture, &probe, NULL), EW_OK);
    return capture;
}

/* The shape of video, at a rate of lines that no standard has. */
static double hurried_composite(double time)
{
    return composite(fmod(time, 50e-6));
}

START_TEST(doubtful_video_is_video_only_if_expected)
{
    const shot scope = {20e6, 1, 0.04, 0, 25};
    const size_t sync_changes = 1 + 2 * 25 * 64 / 50;
    ew_probe expecting = {.kind = EW_BIT, .slicer = ew_tv_slicer()};

    ck_assert_uint_gt(count_changes(shoot(hurried_composite, &scope)), 100 * sync_changes);
    ck_assert_uint_eq(count_changes(reopen(NULL, expecting)), sync_changes);
}
END_TEST

START_TEST(a_given_threshold_wins_over_video)
{
    const ew_probe_change *changes = NULL;
    size_t count = 0;
    ew_probe probe = {.kind = EW_BIT, .has_threshold = true, .threshold = 1.2};
    ew_capture *capture = reopen(shoot(composite, &(shot){50e6, 1, 0, 0, 10}), probe);

    ck_assert_double_eq_tol((double)count_changes(capture), 2 * 10 * 52e-6 * 4.43361875e6, 2 * 11);

    /* Where video is expected, colour still makes no edges, and the threshold is still kept. */
    probe.slicer = ew_tv_slicer();
    probe.threshold = 0.91;
    capture = reopen(NULL, probe);
    ck_assert_int_eq(ew_capture_read(capture, &changes, &count, NULL), EW_OK);
    ck_assert_uint_eq(count, 1 + 2 * 10);
    ew_capture_close(capture);
}
END_TEST

/* Mains hum through an RC filter: its noise has dips of every width. */
static double slow_square(double time)
{
    double within = fmod(time, 20e-3);

    return within < 10e-3 ? 3 - 3 * exp(-within / 1e-3) : 3 * exp(-(within - 10e-3) / 1e-3);
}

START_TEST(a_noisy_slow_signal_is_not_video)
{
    static const double rates[] = {125e3, 250e3, 500e3};

    ck_assert_uint_eq(count_changes(shoot(slow_square, &(shot){rates[_i], 1, 0.2, 0, 900})), 1 + 6);
}
END_TEST

START_TEST(samples_off_the_screen_are_a_level)
{
    transcript above =
        read_text("t (ns),v\n0,0.01\n1,0\n2,9.9e37\n3,9.91e37\n4,0.02\n5,9.91e37\n6,0\n", "v", 0);
    transcript below = read_text("t (ns),v\n0,3.3\n1,-9.9e37\n2,3.31\n", "v", 0);

    ck_assert_str_eq(above.text, "| 0:0=0 2:0=1 4:0=0 | 6");
    ck_assert_str_eq(below.text, "| 0:0=1 1:0=0 2:0=1 | 2");
}
END_TEST

START_TEST(the_sample_period_shows_through_rounded_times)
{
    FILE *file = fopen("changes.csv", "w");
    uint64_t seed = 1;
    uint64_t sample = 0;

    ck_assert_ptr_nonnull(file);
    for (int i = 0; i < 100; i++, sample += 50 + ew_random(&seed) % 1000)
        (void)fprintf(file, "%.9f,%d\n", (double)sample / 24e6, i % 2);
    (void)fclose(file);

    ew_capture *capture = ew_capture_open("changes.csv", NULL, NULL);
    ck_assert_uint_eq(ew_capture_get_info(capture)->sample_period, 41666667);
    ew_capture_close(capture);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("captures");

    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_loop_test(tests, a_file_reads_as_it_should, 0, EW_COUNT(readable));
    tcase_add_loop_test(tests, a_bad_file_is_explained, 0, EW_COUNT(refused));
    tcase_add_test(tests, a_given_timescale_wins);
    tcase_add_loop_test(tests, a_name_finds_its_probe, 0, EW_COUNT(names));
    tcase_add_test(tests, volts_are_sliced_where_they_cross);
    tcase_add_loop_test(tests, composite_video_gives_its_sync_alone, 0, EW_COUNT(shots));
    tcase_add_test(tests, a_clock_that_rests_in_each_line_is_not_video);
    tcase_add_test(tests, doubtful_video_is_video_only_if_expected);
    tcase_add_test(tests, a_given_threshold_wins_over_video);
    tcase_add_loop_test(tests, a_noisy_slow_signal_is_not_video, 0, 3);
    tcase_add_test(tests, samples_off_the_screen_are_a_level);
    tcase_add_test(tests, the_sample_period_shows_through_rounded_times);
    return run_suite("wave captures", tests);
}

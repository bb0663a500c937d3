# Draws a timing diagram as SVG. Reads a diagram's scenario and then its VCD, whose unit is 1 ps.
# `assumed` lists the nets whose edges are assumed. scripts/diagrams describes the `#:` lines.

function fail(message) {
    print ARGV[1] ": " message >"/dev/stderr"
    failed = 1
    exit 2
}

function escape(text) {
    gsub(/&/, "\\&amp;", text)
    gsub(/</, "\\&lt;", text)
    return text
}

function x_of(time) {
    return LEFT + (time - from) / (to - from) * WIDTH
}

function label(x, y, anchor, text) {
    printf "<text x=\"%.1f\" y=\"%d\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, escape(text)
}

function path(class, data) {
    if (data != "")
        print "<path class=\"" class "\" d=\"" data "\"/>"
}

function box(left, right, top) {
    return sprintf("M%.1f %dH%.1fv%dH%.1fz", left, top, right, HIGH, left)
}

function add_rows(   i, part) {
    for (i = 3; i <= NF; i++) {
        split($i, part, ":")
        name[++rows] = part[1]
        changes[rows] = 0
        marked[rows] = $i ~ /:/ ? part[2] : index(" " assumed " ", " " part[1] " ") ? "both" : ""
    }
}

# Keeps the changes in the window; entry 0 is the value at its start.
function note(code, value,   row) {
    if (!(code in row_of) || now >= to)
        return
    row = row_of[code]
    if (now > from)
        when[row, ++changes[row]] = now
    level[row, changes[row]] = value
}

function draw_axis(bottom,   at, x, grid, number) {
    for (at = first; at <= last + step / 1000; at += step) {
        x = x_of(from + (at - first) * unit)
        grid = grid sprintf("M%.1f %dV%d", x, TOP - 6, bottom)
        number = lines ? (at - 1) % lines + 1 : at
        if (!lines)
            label(x, TOP - 10, "middle", number)
        else if (at < last)
            label(x + WIDTH / (last - first) / 2, TOP - 10, "middle", number)
    }
    path("grid", grid)
    label(LEFT - 24, TOP - 10, "end", unit_name)
}

function end_of(row, i) {
    return i < changes[row] ? x_of(when[row, i + 1]) : LEFT + WIDTH
}

# The last change of a run that is too dense to draw, or `i` if none starts there.
function dense_run(row, i,   j) {
    j = i
    while (j < changes[row] && end_of(row, j) - end_of(row, j - 1) < DENSE)
        j++
    return j - i > 4 ? j : i
}

function draw_bit(row, top,   i, j, x, y, value, before, solid, guessed, dense, unknown, edge) {
    x = LEFT
    for (i = 0; i <= changes[row]; i++) {
        if (i > 0 && (j = dense_run(row, i)) > i) {
            dense = dense box(x, end_of(row, j - 1), top)
            x = end_of(row, j - 1)
            i = j
            before = ""
        }
        value = level[row, i]
        y = top + (value == "1" ? 0 : value == "0" ? HIGH : HIGH / 2)
        if (before != "" && value != "x") {
            edge = sprintf("M%.1f %dV%d", x, before, y)
            if (marked[row] == "both" || marked[row] == (y < before ? "rise" : "fall"))
                guessed = guessed edge
            else
                solid = solid edge
        }
        if (value == "x")
            unknown = unknown box(x, end_of(row, i), top)
        else
            solid = solid sprintf("M%.1f %dH%.1f", x, y, end_of(row, i))
        before = value == "x" ? "" : y
        x = end_of(row, i)
    }
    path("dense", dense)
    path("unknown", unknown)
    path("wave", solid)
    path("assumed", guessed)
    any_dense = any_dense dense
    any_unknown = any_unknown unknown
    any_guessed = any_guessed guessed
}

function draw_real(row, top,   i, least, most, flats, edges, drawn, y, before) {
    least = most = level[row, 0] + 0
    for (i = 1; i <= changes[row]; i++) {
        least = level[row, i] + 0 < least ? level[row, i] + 0 : least
        most = level[row, i] + 0 > most ? level[row, i] + 0 : most
    }
    for (i = 0; i <= changes[row]; i++) {
        y = top + REAL_HIGH * (most > least ? (most - level[row, i]) / (most - least) : 0.5)
        if (i > 0 && i < changes[row] && end_of(row, i) - drawn < 0.5)
            continue
        if (i > 0)
            edges = edges sprintf("M%.1f %.1fV%.1f", drawn, before, y)
        flats = flats sprintf("M%.1f %.1fH%.1f", i > 0 ? drawn : LEFT, y, end_of(row, i))
        drawn = end_of(row, i)
        before = y
    }
    path("wave", flats)
    path(marked[row] == "both" ? "assumed" : "wave", edges)
    any_guessed = any_guessed (marked[row] == "both" ? edges : "")
    print "<g class=\"small\">"
    label(LEFT - 8, top + 7, "end", sprintf("%.3g V", most))
    label(LEFT - 8, top + REAL_HIGH, "end", sprintf("%.3g V", least))
    print "</g>"
}

function legend(class, text, y) {
    path(class, class == "assumed" ? sprintf("M%d %dv%d", legend_x + 10, y, HIGH) \
                                   : box(legend_x, legend_x + 14, y))
    label(legend_x + 20, y + 12, "start", text)
    legend_x += 170
}

BEGIN {
    LEFT = 76; WIDTH = 800; TOP = 52; HIGH = 16; REAL_HIGH = 56; GAP = 12; DENSE = 1.5
    picoseconds["ns"] = 1e3; picoseconds["us"] = 1e6; picoseconds["ms"] = 1e9
    picoseconds["ntsc-lines"] = 286e12 / 4.5e6; picoseconds["pal-lines"] = 64e6
}

FILENAME == ARGV[1] {
    if ($1 != "#:")
        next
    if ($2 == "title") {
        title = $0
        sub(/^#: +title +/, "", title)
    } else if ($2 == "nets") {
        add_rows()
    } else if ($2 == "zero" && $4 in picoseconds) {
        zero += $3 * picoseconds[$4]
    } else if ($2 == "axis" && $6 in picoseconds && $4 > $3 && $5 > 0) {
        first = $3; last = $4; step = $5; unit = picoseconds[$6]
        lines = $6 == "ntsc-lines" ? 525 : $6 == "pal-lines" ? 625 : 0
        unit_name = lines ? "line" : $6 == "us" ? "µs" : $6
    } else if ($2 != "chips") {
        fail("cannot read '" $0 "'")
    }
    from = zero + (lines ? first - 1 : first) * unit
    to = from + (last - first) * unit
    next
}

$1 == "$var" {
    for (row = 1; row <= rows; row++) {
        if (name[row] == $5 && !(row in kind)) {
            row_of[$4] = row
            kind[row] = $2
        }
    }
}
/^#/ { now = substr($0, 2) + 0 }
/^[01xz]/ { note(substr($0, 2), substr($0, 1, 1)) }
/^r/ { note($2, substr($1, 2)) }

END {
    if (failed)
        exit 2
    if (!rows || !unit || now < to - 1)
        fail("it needs nets, an axis, and a run that reaches the end of the axis")
    bottom = TOP
    for (row = 1; row <= rows; row++) {
        if (!(row in kind))
            fail("the waveform has no net " name[row])
        row_top[row] = bottom
        bottom += (kind[row] == "real" ? REAL_HIGH : HIGH) + GAP
    }

    printf "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\"", \
        LEFT + WIDTH + 24, bottom + 32
    printf " font-family=\"sans-serif\" font-size=\"12\">\n<title>%s</title>\n", escape(title)
    print "<style>path{fill:none}.grid{stroke:#ddd}.wave{stroke:#123;stroke-linecap:square}"
    print ".assumed{stroke:#d60;stroke-width:1.4;stroke-dasharray:3 1.5}.dense{fill:#9ab}"
    print ".unknown{fill:#e99}.small{font-size:9px;fill:#567}.title{font-weight:bold}</style>"
    print "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>"
    printf "<text class=\"title\" x=\"%d\" y=\"18\">%s</text>\n", LEFT, escape(title)
    draw_axis(bottom - 6)
    for (row = 1; row <= rows; row++) {
        if (kind[row] == "real") {
            label(LEFT - 8, row_top[row] + 4 + REAL_HIGH / 2, "end", name[row])
            draw_real(row, row_top[row])
        } else {
            label(LEFT - 8, row_top[row] + 12, "end", name[row])
            draw_bit(row, row_top[row])
        }
    }
    legend_x = LEFT
    if (any_guessed != "")
        legend("assumed", "assumed edge", bottom + 6)
    if (any_dense != "")
        legend("dense", "too fast to draw", bottom + 6)
    if (any_unknown != "")
        legend("unknown", "unknown (X)", bottom + 6)
    print "</svg>"
}

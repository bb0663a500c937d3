#!/usr/bin/env bash
# The HTML report in a real browser. report_page.js is added to a page, and works its controls.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

BROWSER=${CHROMIUM:-chromium}

load_page() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --user-data-dir="$PWD/profile")
    if ((EUID == 0)); then flags+=(--no-sandbox); fi
    timeout 300 "$BROWSER" "${flags[@]}" --window-size=1100,900 --dump-dom "file://$PWD/$1" 2>log
}

# Data changes 2 ns before a clock that needs 5 ns of setup.
make_page() {
    cat >bus.vcd <<'EOF'
$timescale 1ns $end
$var wire 1 c a"b& $end
$var wire 1 d <script> $end
$enddefinitions $end
#0 0c 0d
#10 1c
#20 0c
#28 1d
#30 1c
#40 0c
#47 0d
#50 1c
#60 0c
EOF
    echo "checks: [{check: setup, reference: 'rise a\"b&', data: <script>, limit: 5ns}]" >rules.yaml
    expect_status 1 "$EDGEWISE" check bus.vcd --rules rules.yaml --report page.html
}

test_page_needs_no_other_file() {
    make_page
    expect_equal "$(grep -cE 'https?:|src=|href="[^#]|@import|url\(' page.html || true)" 0
}

test_waveform_in_a_browser() {
    need "$BROWSER"
    make_page
    {
        cat page.html
        echo '<script>'
        cat "$EW_SOURCE/testbenches/tests/command/report_page.js"
        echo '</script>'
    } >driven.html
    load_page driven.html >dom
    expect_equal "$(sed -n 's|.*<title>\(.*\)</title>.*|\1|p' dom | head -n 1)" 'all held'
}

run_tests

# shellcheck shell=bash
# Talks to the demo in QEMU with `quartet scp`, over a pty.

declare -r DEMO_TARGET=thumbv7m-none-eabi
declare -r DEMO_IMAGE=target/$DEMO_TARGET/release/demo
declare -r LED_REGISTER=0x400073c0 FIRST_GLOBAL=0x7C00

check_demo() {
    cross_cargo build --release -p demo --target "$DEMO_TARGET"
    local quartet=${QUARTET:-${CARGO_TARGET_DIR:-../target}/debug/quartet}
    [[ -v QUARTET ]] || (cd .. && cargo build --quiet --locked -p quartet-cli)
    if (talk_to_demo); then
        size "$DEMO_IMAGE" | awk 'NR == 2 { print "The demo works, in " $1 + $2 " bytes of flash." }'
    else
        fail "the demo"
    fi
}

# Runs in a subshell, whose end is QEMU's.
talk_to_demo() {
    scratch=$(mktemp -d)
    mkfifo "$scratch/commands"
    EEPROM=$scratch/eeprom demo/qemu "$DEMO_IMAGE" <"$scratch/commands" &>"$scratch/log" &
    qemu=$!
    trap 'kill $qemu; rm -r "$scratch"' EXIT
    exec {commands}>"$scratch/commands"
    expect "QEMU's pty" 1 grep -c 'redirected to /dev/' "$scratch/log" || return
    port=$(grep -o '/dev/[^ ]*' "$scratch/log")
    # QEMU looks only once a second for a pty that was closed, so this one stays open.
    exec {held}<>"$port"
    stty raw -echo <&"$held"
    expect "the monitor's answer" 1 answers || return

    scp upload demo/programs/echo.pes --run || return
    expect "the word that went through SPI" 51966 scp get 0 || return

    # A button's pin is low until the first release of its key, and then high.
    scp upload demo/programs/buttons.bas --run || return
    qemu_do "sendkey up" "sendkey left"
    expect "the buttons in AE" 5 scp get "$FIRST_GLOBAL" || return
    expect "the LEDs from AE" 5 leds || return

    expect "a step in the debugger" 2 lines_shown_by_a_step || return

    scp upload demo/programs/buttons.vfd --run || return
    qemu_do "sendkey right"
    expect "the buttons in the macro" 13 scp get 0 || return
    expect "the LEDs from the macro" 13 leds || return

    # The program is in the EEPROM, and so starts by itself. The reset clears the pins.
    qemu_do system_reset
    expect "the LEDs after a reset" 0 leds || return
    qemu_do "sendkey down"
    expect "the LEDs from the macro after a reset" 2 leds
}

scp() {
    "$quartet" scp --port "$port" --timeout 2s "$@"
}

answers() {
    scp ping | grep -c MON
}

lines_shown_by_a_step() {
    scp debug demo/programs/buttons.bas <<<step 2>/dev/null | grep -c 'buttons.bas:[0-9]'
}

qemu_do() {
    printf '%s\n' "$@" >&"$commands"
}

# The levels of PD4 to PD7, as QEMU sees them.
leds() {
    qemu_do "xp /1wx $LED_REGISTER"
    sleep 0.1
    echo $(($(grep -aoP "${LED_REGISTER#0x}: \K0x\w+" "$scratch/log" | tail -n 1) >> 4))
}

# expect WHAT VALUE COMMAND...: waits up to 30 s for the command to print the value.
expect() {
    local -i deadline=SECONDS+30
    local found
    until found=$("${@:3}" 2>&1) && [[ $found == "$2" ]]; do
        if ((SECONDS > deadline)); then
            echo "error: $1 should be $2, not: $found" >&2
            return 1
        fi
        sleep 0.1
    done
}

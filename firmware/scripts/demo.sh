# shellcheck shell=bash
# Talks to the demo in QEMU with `quartet scp`, over a pty.

declare -r DEMO_TARGET=thumbv7m-none-eabi
declare -r DEMO_IMAGE=target/$DEMO_TARGET/release/demo
declare -r LED_REGISTER=0x400073c0 FIRST_GLOBAL=0x7C00

check_demo() {
    cross_cargo build --release -p demo --target "$DEMO_TARGET"
    if (talk_to_demo); then
        size "$DEMO_IMAGE" | awk 'NR == 2 { print "The demo works, in " $1 + $2 " bytes of flash." }'
    else
        fail "the demo"
    fi
}

talk_to_demo() {
    start_qemu demo/qemu "$DEMO_IMAGE" || return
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

lines_shown_by_a_step() {
    scp debug demo/programs/buttons.bas <<<step 2>/dev/null | grep -c 'buttons.bas:[0-9]'
}

# The levels of PD4 to PD7, as QEMU sees them.
leds() {
    qemu_do "xp /1wx $LED_REGISTER"
    sleep 0.1
    echo $(($(grep -aoP "${LED_REGISTER#0x}: \K0x\w+" "$scratch/log" | tail -n 1) >> 4))
}

# shellcheck shell=bash
# Talks to the demo in QEMU with `quartet scp`, over a pty.

declare -r DEMO_TARGET=thumbv7m-none-eabi

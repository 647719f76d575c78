# shellcheck shell=bash
# Holds the 1-Wire slaves' slowest time slots against their budgets, in Cortex-M0 instructions.

declare -ir SLOT_BUDGET=400
# The simulated wire in ae-vm's tests gives the interrupts and the lock this long.
declare -ir EDGE_BUDGET=36 PIN_SLOT_BUDGET=260 LOCK_BUDGET=90

check_onewire() {
    local target=$BUDGET_TARGET engine=ae figures
    local -i edge pin_slot lock slot confirmation
    cross_cargo build --release -p probes --target "$target" --bin ae-onewire
    figures=$(ICOUNT_SHIFT=7 run_probe "$target" ae-onewire) || { fail "the 1-Wire probe" && return; }
    read -r _ _ edge pin_slot lock slot confirmation <<<"$figures"

    echo "| 1-Wire on $target | Edge on a pin | Slot on a pin | Lock | Slot of a \`Slave\` | Its confirmation |"
    printf '|---|--:|--:|--:|--:|--:|\n| Most instructions |'
    cell "a 1-Wire edge" "$edge" "$EDGE_BUDGET"
    cell "a 1-Wire slot on a pin" "$pin_slot" "$PIN_SLOT_BUDGET"
    cell "the 1-Wire lock" "$lock" "$LOCK_BUDGET"
    cell "a 1-Wire slot" "$slot" "$SLOT_BUDGET"
    cell "a 1-Wire confirmation" "$confirmation" ""
    printf '\n\n'
}

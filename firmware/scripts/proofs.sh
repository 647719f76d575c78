# shellcheck shell=bash
# The link-time proofs that the engines and the adapters neither panic nor allocate, and their controls.

declare -ar PROOF_BUILD=(--release -p probes --target "$BUDGET_TARGET")
declare -ar OVERFLOW_CHECKS=(--config probes/overflow-checks.toml)
# The files of hal-adapters that need `std`, and the one whose library links panics of its own.
declare -ar UNPROVED=(linux.rs text.rs virtual_clock.rs signature.rs)

# prove ENGINE...
prove() {
    local engine
    if [[ " $* " == *" vfd "* ]]; then
        link_proof vfd-module-proof "The display module"
    fi
    if [[ " $* " == *" adapters "* ]]; then
        link_proof adapters-wiring-proof "Every serial port and shared part" "${OVERFLOW_CHECKS[@]}"
        prove_async
    fi
    for engine; do
        check_coverage "$engine"
        link_proof "$engine-proof" "${CRATE[$engine]}, with overflow checks," "${OVERFLOW_CHECKS[@]}"
    done
}

# link_proof BINARY SUBJECT CARGO_ARGUMENT...
link_proof() {
    local output
    if output=$(cross_cargo build "${PROOF_BUILD[@]}" --bin "$1" "${@:3}" 2>&1); then
        echo "$2 links with no allocator and no panic."
    elif [[ $output == *a_panic_is_reachable* ]]; then
        fail "$2 can panic"
        name_panics "$1" "${@:3}" >&2
    else
        echo "$output" >&2
        fail "$1 does not build"
    fi
}

# It is linked by force, and the functions that begin a panic are then looked up by name.
prove_async() {
    local panics
    link_by_force adapters-async-proof "${OVERFLOW_CHECKS[@]}"
    panics=$(nm -C "target/$BUDGET_TARGET/release/adapters-async-proof" | grep -oP 'core::\S*(panic|_fail)\S*' |
        grep -v '::panic_fmt$' | sort -u)
    if [[ $panics == core::panicking::panic_const::panic_const_async_fn_resumed ]]; then
        echo "The async serial port links no panic but that of a future polled after its end."
    else
        fail "the async serial port can panic: $panics"
    fi
}

# link_by_force BINARY CARGO_ARGUMENT...
link_by_force() {
    cross_cargo rustc "${PROOF_BUILD[@]}" --bin "$1" "${@:2}" -- -Clink-arg=--defsym=a_panic_is_reachable=0
}

# A proof covers only what it links, so it must name every public function that is `no_std`
# and outside a compiler.
check_coverage() {
    local name
    while read -r name; do
        grep -qE "\b$name(\(|::<|\`)" probes/src/bin/"$1"-*proof.rs ||
            fail "firmware/probes/src/bin/$1-proof.rs does not call \`$name\` of ${CRATE[$1]}"
    done < <(grep -rhoP --include='*.rs' --exclude-dir={compiler,sim} "${UNPROVED[@]/#/--exclude=}" \
        '^ *pub (const |async )?fn \K\w+' "../${CRATE[$1]}/src" | sort -u)
}

# name_panics BINARY CARGO_ARGUMENT...: links a failed proof by force, and lists who calls a panic.
name_panics() {
    command -v llvm-objdump >/dev/null || { echo "Install llvm-objdump to see where." && return; }
    link_by_force "$@"
    llvm-objdump -d "target/$BUDGET_TARGET/release/$1" | c++filt | awk '
        /^[0-9a-f]+ <[^$]/ { caller = substr($0, 10) }
        /\tbl\t.*(panic|_fail)/ && caller !~ /panic|_fail|begin_unwind/ {
            sub(/>? *@ imm.*/, ""); sub(/.*::/, ""); print caller, $0
        }' | sort | uniq -c
}

# A proof means something only if firmware that can panic or allocate is refused.
check_controls() {
    check_control panics "undefined symbol: a_panic_is_reachable"
    check_control allocates "no global memory allocator"
}

check_control() {
    local output
    if ! output=$(cross_cargo build "${PROOF_BUILD[@]}" "${OVERFLOW_CHECKS[@]}" --example "$1" 2>&1) &&
        [[ $output == *"$2"* ]]; then
        echo "The control that $1 is refused."
    else
        echo "$output" >&2
        fail "the control that $1 was not refused with \"$2\""
    fi
}

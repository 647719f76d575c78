# shellcheck shell=bash
# The link-time proofs that the engines neither panic nor allocate, and their controls.

declare -ar PROOF_BUILD=(--release -p probes --target "$BUDGET_TARGET" --config probes/overflow-checks.toml)

# prove ENGINE...
prove() {
    local engine output
    for engine; do
        check_coverage "$engine"
        if output=$(cross_cargo build "${PROOF_BUILD[@]}" --bin "$engine-proof" 2>&1); then
            echo "${CRATE[$engine]} links with no allocator and no panic."
        elif [[ $output == *a_panic_is_reachable* ]]; then
            fail "${CRATE[$engine]} can panic"
            name_panics "$engine" >&2
        else
            echo "$output" >&2
            fail "the proof of ${CRATE[$engine]} does not build"
        fi
    done
}

# A proof covers only what it links, so it must name every public function outside the compiler.
check_coverage() {
    local name
    while read -r name; do
        grep -qE "\b$name(\(|::<|\`)" "probes/src/bin/$1-proof.rs" ||
            fail "firmware/probes/src/bin/$1-proof.rs does not call \`$name\` of ${CRATE[$1]}"
    done < <(grep -rhoP --include='*.rs' --exclude-dir=compiler '^ *pub (const )?fn \K\w+' \
        "../${CRATE[$1]}/src" | sort -u)
}

# Links a failed proof by force, and lists the functions that call into a panic.
name_panics() {
    command -v llvm-objdump >/dev/null || { echo "Install llvm-objdump to see where." && return; }
    cross_cargo rustc "${PROOF_BUILD[@]}" --bin "$1-proof" -- -Clink-arg=--defsym=a_panic_is_reachable=0
    llvm-objdump -d "target/$BUDGET_TARGET/release/$1-proof" | c++filt | awk '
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
    if ! output=$(cross_cargo build "${PROOF_BUILD[@]}" --example "$1" 2>&1) && [[ $output == *"$2"* ]]; then
        echo "The control that $1 is refused."
    else
        echo "$output" >&2
        fail "the control that $1 was not refused with \"$2\""
    fi
}

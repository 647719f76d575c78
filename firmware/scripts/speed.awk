# Turns the figures of `firmware/speed` into tables, and holds them against contenders/limits.txt.
# A line of figures is CONTENDER and then one of:
#   PROGRAM UNITS TICKS STEPS,   memory RAM PROGRAM_BYTES,   image FLASH STATICS

BEGIN { KERNELS = split("crc16 sieve sort calls bit-errors", kernel) }

FILENAME != "-" {
    if ($1 == cpu) for (i = 3; i <= NF; i++) limit[$2, heading[i]] = $i
    else if ($1 == "cpu") for (i = 3; i <= NF; i++) heading[i] = $i
    next
}

$1 != "empty" && !($1 in is_listed) { is_listed[$1]; contender[++contenders] = $1 }
$2 == "spin" { instructions_a_tick = $3 / $4; next }
$2 == "memory" { ram[$1] += $3; flash[$1] -= $4; next }
$2 == "image" { flash[$1] += $3; ram[$1] += $4; next }
{ count[$1, $2] = $4 * instructions_a_tick / $3; steps[$1, $2] = $5 }

function geometric_mean(who, prefix,    i, sum) {
    for (i = 1; i <= KERNELS; i++) sum += log(count[who, prefix kernel[i]])
    return exp(sum / KERNELS)
}

function check(who, what, figure) {
    figure = sprintf("%.0f", figure) + 0
    if ((who, what) in limit && limit[who, what] != "-" && figure > limit[who, what] + 0) {
        failures = failures sprintf("FAILED: %s on %s code: %s is %d, over its limit of %d\n",
            who, toupper(cpu), what, figure, limit[who, what])
    }
    return figure
}

function print_kernels(who,    i, mean) {
    printf "| %s |", who
    for (i = 1; i <= KERNELS; i++) printf " %d |", check(who, kernel[i], count[who, kernel[i]])
    mean = geometric_mean(who, "")
    printf " %.0f |", mean
    if ("lua" in is_listed) printf " %.2f |", geometric_mean("lua", "") / mean
    if ((who, "armed-crc16") in count) {
        printf " %d%% |", check(who, "armed", 100 * (1 - mean / geometric_mean(who, "armed-")))
    } else printf " |"
    printf " %d | %d |\n", check(who, "flash", flash[who] - flash["empty"]), check(who, "ram", ram[who])
}

function print_program(who,    total) {
    total = count[who, "program"]
    printf "| %s | %d | %.0f | %.1f | %d | %d |\n", who, steps[who, "program"], total,
        total / (steps[who, "program"] ? steps[who, "program"] : 1), flash[who] - flash["empty"], ram[who]
}

END {
    if ((contender[1], "program") in count) {
        printf "\n| %s code | Steps | Instructions | For each step | Flash | RAM |\n", toupper(cpu)
        print "|---|--:|--:|--:|--:|--:|"
        for (n = 1; n <= contenders; n++) print_program(contender[n])
        exit
    }
    has_lua = "lua" in is_listed
    printf "\n| %s code | crc16 | sieve | sort | calls | bit-errors | Mean |%s Lost when armed | Flash | RAM |\n",
        toupper(cpu), has_lua ? " Times Lua |" : ""
    print "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|" (has_lua ? "--:|" : "")
    for (n = 1; n <= contenders; n++) print_kernels(contender[n])
    if (("pe0003", "cbus") in count) {
        printf "\nA C-BUS access takes %d instructions.\n", check("pe0003", "cbus", count["pe0003", "cbus"])
    }
    printf "%s", failures > "/dev/stderr"
    exit failures != ""
}

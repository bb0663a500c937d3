#!/usr/bin/env bash
# scripts/slurm-sweep on a real Slurm of one node: `make check-slurm`, as root.
#
# The daemons live in namespaces of their own, where loopback is the only network and where nothing
# outlives this script.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

need slurmctld slurmd sbatch munged unshare ip
if [[ ${1:-} != --isolated ]]; then
    ((EUID == 0)) || skip "Slurm's daemons need root"
    unshare --net --uts --pid --fork --kill-child --mount-proc "$0" --isolated
    exit
fi

SWEEP=("$EXAMPLES/exst-any-line.yaml" --for 2fields --vary 'line=16..19, 279..282')
export SLURM_CONF=$SCRATCH/slurm.conf

start_slurm() {
    hostname localhost
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo # name look-ups want an address besides 127.0.0.1
    chmod 755 "$SCRATCH"
    (umask 077 && head -c 128 /dev/urandom >"$SCRATCH/key")
    cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$SCRATCH/munge
StateSaveLocation=$SCRATCH/state
SlurmdSpoolDir=$SCRATCH/spool
SlurmctldPidFile=$SCRATCH/slurmctld.pid
SlurmdPidFile=$SCRATCH/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
EOF
    mkdir "$SCRATCH"/{state,spool}
    munged --force --key-file="$SCRATCH/key" --socket="$SCRATCH/munge" \
        --pid-file="$SCRATCH/munged.pid" --log-file="$SCRATCH/munged.log" --seed-file="$SCRATCH/seed"
    slurmctld -D >"$SCRATCH/slurmctld.log" 2>&1 &
    slurmd -D >"$SCRATCH/slurmd.log" 2>&1 &
    for _ in $(seq 120); do
        [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]] && return
        sleep 1
    done
    fail "Slurm did not start:"$'\n'"$(tail "$SCRATCH"/*.log)"
}

submit() {
    timeout 600 "$EW_SOURCE/scripts/slurm-sweep" --program "$EDGEWISE" --wait "$@"
}

test_slurm_gives_the_same_report() {
    expect_status 1 "$EDGEWISE" sweep "${SWEEP[@]}" --jobs 1 --report local.json
    expect_status 1 submit --shards 3 --folder "it's 100% here" --report slurm.json -- "${SWEEP[@]}"
    expect_text stdout 'fails for line = 18, 280..281'
    expect_same local.json slurm.json
}

test_a_lost_shard_is_named() {
    mkdir shards
    echo 'not a journal' >shards/shard-2-of-2.json.journal
    expect_status 2 submit --shards 2 --folder shards -- "${SWEEP[@]}"
    expect_text stdout 'missing shard 2/2'
}

start_slurm
run_tests

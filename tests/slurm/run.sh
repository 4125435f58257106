#!/usr/bin/env bash
# Runs the demo on a one-node Slurm of its own, on loopback, and compares it with a local run.
# Usage: run.sh BIN [KEY=VALUE ...], where BIN holds pcarb and snakemake. Needs root on Debian.
set -euo pipefail
bin=$1
shift
here=$(cd "$(dirname "$0")" && pwd)
# The executor plugin drops SLURM_CONF, so the file has to be in Slurm's default place.
conf=/etc/slurm/slurm.conf

refuse() { echo "test-slurm: $1" >&2; exit 2; }
if [ -e $conf ] || [ -L $conf ] || [ -e /etc/slurm-llnl/slurm.conf ] || [ -e /run/slurm/conf ] ||
    [ -n "${SLURM_CONF:-}${SLURM_CONF_SERVER:-}" ] || pgrep -x 'slurm(ctl)?d' >/dev/null; then
    refuse "this machine has a Slurm configuration or daemon already; nothing was touched"
fi
[ "$(id -u)" = 0 ] || refuse "it needs root, to install Slurm and write $conf"

if ! command -v slurmctld slurmd munged sbatch | wc -l | grep -qx 4; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge
fi

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
clean_up() {
    status=$?
    [ $status = 0 ] || tail -n 20 "$work"/*.log
    [ ${#daemons[@]} = 0 ] || { scancel --me; kill "${daemons[@]}"; wait; } || true
    rm -rf $conf "$work"
    exit $status
}
trap clean_up EXIT

host=$(hostname -s)
mkdir -p "$work/state" "$work/spool" "$(dirname $conf)"
cat >$conf <<EOF
ClusterName=pcarb
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
# Slurm forgets a job at once, and there is no accounting: the worst case for the status checks.
MinJobAge=2
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=${CPUS:-2} RealMemory=10000
PartitionName=test Nodes=$host Default=YES State=UP
EOF

start() { "$@" >"$work/$1.log" 2>&1 & daemons+=($!); }
await() {
    for _ in $(seq 60); do "$@" && return; sleep 1; done
    refuse "gave up waiting for: $*"
}
node_is_idle() { sinfo --noheader --format=%t 2>/dev/null | grep -qx idle; }
mungekey --create --keyfile "$work/munge.key"
start munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed"
await test -S "$work/munge.socket"
start slurmctld -D
start slurmd -D
await node_is_idle

for place in cluster local; do "$bin/pcarb" init "$work/$place" >/dev/null; done
config=(--quiet rules --config experiment=demo "$@")
(cd "$work/cluster" && "$bin/snakemake" --profile profiles/slurm "${config[@]}")
(cd "$work/local" && "$bin/snakemake" --cores "${CPUS:-2}" "${config[@]}")
"$bin/python" "$here/compare.py" "$work"

#!/usr/bin/env bash
# A real Slurm on this machine alone, for trying a profile and for the tests:
#
#     eval "$(slurm/one-machine.sh start /tmp/my-slurm)"    # sets SLURM_CONF in this shell
#     canopyfsi sweep sweep.toml --slurm profile.toml
#     slurm/one-machine.sh stop /tmp/my-slurm
#
# It runs as you, listens on loopback only, and keeps all it has in the folder that you name, so
# the machine's own Slurm and munge are left alone. A third word gives the CPUs to declare.
# On Debian or Ubuntu it needs: apt-get install slurmctld slurmd slurm-client munge
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

fail() {
    echo "Error: $*" >&2
    exit 4
}

# within SECONDS COMMAND...: try until it succeeds.
within() {
    local deadline=$((SECONDS + $1))
    until "${@:2}"; do
        [ "$SECONDS" -lt "$deadline" ] || return 1
        sleep 0.1
    done
}

# A number left in a file may since have gone to another process.
pid_of() {
    local pid
    pid=$(cat "$folder/$1.pid" 2>/dev/null) &&
        grep -qsaF "$folder/" "/proc/$pid/cmdline" &&
        echo "$pid"
}
is_running() { pid_of "$1" >/dev/null; }
# Ask the process itself: a daemon removes its file before it ends.
has_ended() { ! grep -qs '^State:.[^ZX]' "/proc/$1/status"; }
is_idle() { [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
has_no_jobs() { [ -z "$(squeue --noheader 2>/dev/null)" ]; }

free_ports() {
    python3 -c '
import socket
pair = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(one.getsockname()[1] for one in pair))'
}

configure() {
    local host memory ports
    host=$(uname -n | cut -d. -f1)
    memory=$(awk '/^MemTotal/ { print int($2 / 1024) }' /proc/meminfo)
    read -ra ports <<<"$(free_ports)"
    cat >"$SLURM_CONF" <<END
ClusterName=one-machine
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=${ports[0]}
SlurmdPort=${ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$folder/munge.socket,cred_expire=10
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=$host NodeAddr=127.0.0.1 CPUs=$1 RealMemory=$memory
PartitionName=local Nodes=ALL Default=YES State=UP
END
}

start() {
    for program in munged slurmctld slurmd sbatch; do
        command -v $program >/dev/null ||
            fail "$program is missing. As root: apt-get install slurmctld slurmd slurm-client munge"
    done
    ! is_running slurmctld || fail "a Slurm is already running in $folder"
    [ -e "$folder/munge.key" ] || [ -z "$(ls -A "$folder")" ] || fail "$folder is not empty"
    (umask 077 && head -c 1024 /dev/urandom >"$folder/munge.key")
    mkdir -p "$folder/state" "$folder/spool"
    configure "$1"
    trap 'stop' EXIT
    # --force: munged would refuse a folder that other users cannot enter.
    munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
        --pid-file="$folder/munged.pid" --log-file="$folder/munged.log" \
        --seed-file="$folder/munged.seed" >&2
    slurmctld -c -f "$SLURM_CONF" >&2
    slurmd -c -f "$SLURM_CONF" >&2
    within 60 is_idle || fail "Slurm did not come up: see the logs in $folder"
    trap - EXIT
    printf 'export SLURM_CONF=%q\n' "$SLURM_CONF"
}

end_by() {
    kill -s "$1" "$2" 2>/dev/null || true
    within 20 has_ended "$2"
}

stop() {
    if is_running slurmctld; then
        scancel --quiet --user="$(id -u)" || true
        within 60 has_no_jobs || true
    fi
    local daemon pid
    for daemon in slurmd slurmctld munged; do
        if pid=$(pid_of $daemon); then
            end_by TERM "$pid" || end_by KILL "$pid" || fail "$daemon (process $pid) did not end"
        fi
    done
}

[[ $# -ge 2 && $1 =~ ^(start|stop)$ ]] || fail "usage: $0 start FOLDER [CPUS], or $0 stop FOLDER"
folder=$(realpath -m -- "$2")
# It goes into slurm.conf, and into the names of sockets.
[[ $folder =~ ^[A-Za-z0-9_./-]{1,70}$ ]] || fail "$folder: use a short path, with no spaces or signs"
[[ ${3:-1} =~ ^[1-9][0-9]*$ ]] || fail "$3 is not a number of CPUs"
export SLURM_CONF=$folder/slurm.conf
if [ "$1" = start ]; then
    mkdir -p "$folder"
    start "${3:-$(nproc)}"
else
    stop
fi

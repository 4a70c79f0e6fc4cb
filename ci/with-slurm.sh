#!/usr/bin/env bash
# Runs a command beside a single-node Slurm of its own, and then stops that Slurm. It needs root.
# Everything lives in a network namespace whose only interface is loopback.
#
#   ci/with-slurm.sh COMMAND...
set -euo pipefail

if [ -z "${SLURM_CONF_OF_THIS_SCRIPT:-}" ]; then
  . "$(dirname "$0")/install.sh"
  # Debian would start the daemons as system services.
  RUNLEVEL=1 install_packages iproute2 munge slurm-client slurmctld slurmd
  SLURM_CONF_OF_THIS_SCRIPT=1 exec unshare --net "$0" "$@"
fi
ip link set lo up
# Slurm resolves addresses with AI_ADDRCONFIG, which finds none if 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo

state=$(mktemp -d)
chmod 755 "$state"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$state"' EXIT
mkdir "$state/controller" "$state/node"
export SLURM_CONF=$state/slurm.conf
cat > "$SLURM_CONF" <<END
ClusterName=spwsim
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=main Nodes=node Default=YES
END

mungekey --create --keyfile "$state/munge.key"
munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
  --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" 2>> "$state/log" &
for _ in $(seq 100); do [ -S "$state/munge.socket" ] || sleep 0.1; done
slurmctld -D 2>> "$state/log" &
slurmd -D -N node 2>> "$state/log" &
for _ in $(seq 60); do
  if [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ]; then
    "$@"
    exit
  fi
  sleep 1
done
echo "Slurm did not start:" >&2
cat "$state/log" >&2
exit 2

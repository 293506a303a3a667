#!/bin/bash
# Runs beside a real Slurm, in an empty folder.
set -euxo pipefail
# shellcheck disable=SC2016
name='name="=$(touch owned); `touch owned` <b>"'
sweep=(axsim sweep --set duration=50ms --set "$name" --vary 'stations.count=2,3,4' --schedulers 'su,proxyselect' --seeds 2)
out="on 100% of 'it'"
"${sweep[@]}" --out local

# Options reach sbatch, and its refusal reaches the user.
if "${sweep[@]}" --out "$out" --slurm --partition nowhere 2>log; then exit 1; fi
grep -i 'invalid partition' log

# A job that waits is not submitted twice.
"${sweep[@]}" --out "$out" --slurm --detach --tasks 3 --partition main --account lab --time 7 --sbatch=--hold
"${sweep[@]}" --out "$out" --slurm --detach
[[ $(squeue -rh -o '%P %a %l' | uniq -c | xargs) == '3 main lab 7:00' ]]

# One task is lost. The others' runs are kept, and only its own are submitted again.
job=$(squeue -h -o %F)
scancel "${job}_1"
scontrol release "${job}_0" "${job}_2"
if "${sweep[@]}" --out "$out" --slurm 2>log; then exit 1; fi
grep '4 of 12 runs failed' log
"${sweep[@]}" --out "$out" --slurm --jobs 2 2>log
grep 'submitted 4 runs in 2 tasks' log
cmp local/runs.csv "$out/runs.csv"
cmp local/report.html "$out/report.html"
[[ -e $out/slurm/logs/${job}_0.log && -z $(find . -name owned) ]]

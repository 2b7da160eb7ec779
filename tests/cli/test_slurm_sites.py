"""`submit` on Slurm as sites set it up. Each case must leave one task for each shard, one merge, and nothing else."""
import json
import shutil
import subprocess
from pathlib import Path

import pytest
from cluster import STUDY, wrap
from program import command

ONE_OF_EACH = ["twinyield 0", "twinyield 1", "twinyield-merge N/A"]
HELD = ["--", "--hold"]


def numbers_in(slurm):
    return sorted(set(slurm.queue("%F")), key=int)


@pytest.mark.parametrize("script, options", [
    ('echo "Checking your allocation... OK"; exec $real "$@"', []),
    ('echo "12500 core-hours left"; exec $real "$@"', []),
    ('$real "$@" && printf "Core-hours left:\\n12500\\n"', []),
    ('printf "Auks API request succeed"; exec $real "$@"', []),
    ('echo "$($real "$@");sandbox"', []),
    ('exec $real "$@"', ["--quiet", "--job-name=mine", "-D", "/"])])
def test_whatever_sbatch_prints_the_jobs_are_known(slurm, script, options):
    wrap("sbatch", script)
    for submitted in ([0, 1], []):
        found = json.loads(slurm.submit("--json", *HELD, *options).stdout)
        assert found["submitted"] == submitted and [*found["arrays"], found["merge"]] == numbers_in(slurm)
        assert slurm.queue("%K") == ["0", "1", "N/A"]


@pytest.mark.parametrize("filters", [{"SQUEUE_PARTITION": "short", "SQUEUE_NAMES": "x", "SCANCEL_PARTITION": "short"},
                                     {"SQUEUE_STATES": "all", "SQUEUE_FORMAT2": "name", "SBATCH_ARRAY_INX": "0-3"}])
def test_the_users_defaults_for_slurm_hide_nothing(slurm, filters):
    for _ in range(2):
        slurm.submit(*HELD, env=filters)
        assert slurm.queue() == ONE_OF_EACH
    slurm.run("scontrol", "release", *numbers_in(slurm))
    assert "Yield" in slurm.submit("--wait", env=filters).stdout and slurm.queue() == []


def test_jobs_on_another_cluster_are_found_and_followed_there(slurm):
    # The real Slurm plays the other cluster, and this one's queue is empty.
    there = 'words=(); far=; for w; do if [[ $w == --clusters=far ]]; then far=1; else words+=("$w"); fi; done\n'
    wrap("sbatch", there + '[[ $far ]] && echo "$($real "${words[@]}");far"')
    wrap("squeue", there + '[[ $far ]] || exit 0; echo "CLUSTER: far"; exec $real "${words[@]}"')
    wrap("scancel", there + '[[ $far ]] && exec $real "${words[@]}"')
    for options in (["--clusters=far"], ["--clusters=far"], []):
        assert " on far. " in slurm.submit(*HELD, *options).stdout and slurm.queue() == ONE_OF_EACH
    wrap("squeue", there + '[[ ! $far ]]')
    assert "squeue failed for cluster far" in slurm.submit(*HELD, status=1).stderr and slurm.queue() == ONE_OF_EACH


def test_no_job_is_taken_for_ours_by_its_number_its_name_or_its_folder(slurm):
    slurm.submit(*HELD)
    slurm.clear()
    folder = Path("r.h5.shards").resolve()
    others = [
        slurm.run("sbatch", "--parsable", "--hold", f"--chdir={folder}", f"--job-name={name}",
                  "--wrap=true").stdout.strip() for name in ("twinyield", "twinyield-merge")
    ]
    # The first release stored its jobs' numbers so.
    (folder / "jobs").write_text("array {} 0\nmerge {}\n".format(*others))
    found = json.loads(slurm.submit("--json", *HELD).stdout)
    assert found["submitted"] == [0, 1] and numbers_in(slurm) == [*others, *found["arrays"], found["merge"]]


def test_the_folder_is_known_by_any_path_and_missed_if_it_is_gone(slurm):
    slurm.submit(*HELD)
    Path("link").symlink_to(".")
    slurm.run(*command("submit", *STUDY, "--jobs", 2, "-o", "link/r.h5", *HELD))
    shutil.rmtree("r.h5.shards")
    assert f"scancel {' '.join(numbers_in(slurm))}" in slurm.submit(status=2).stderr and slurm.queue() == ONE_OF_EACH


@pytest.mark.parametrize("form", ["--dependency=afterok:{}", "--depend afterok:{}", "-dafterok:{0}?afternotok:{0}"])
def test_the_users_dependency_is_joined_with_ours(slurm, form):
    first = slurm.run("sbatch", "--parsable", "--hold", "--job-name=first", "--wrap=true").stdout.strip()
    for _ in range(2):
        found = json.loads(slurm.submit("--json", "--", *form.format(first).split()).stdout)
    waits_for = dict(line.split() for line in slurm.queue("%j %E"))
    assert f"afterok:{first}" in waits_for["twinyield"] and f"afterany:{found['arrays'][0]}" in waits_for["twinyield-merge"]


@pytest.mark.parametrize("words", [["--array=0-3%2"], ["-a", "0-3"], ["--arr", "0-3"]])
def test_the_users_array_is_refused_in_favour_of_the_throttle(slurm, words):
    assert "--throttle" in slurm.submit("--", *words, status=2).stderr and slurm.queue() == []


@pytest.mark.parametrize("options, threads", [([], 1), (["--exclusive"], 2)])
def test_a_job_uses_the_processors_that_it_is_given(slurm, options, threads):
    # Each job's script is replaced by one that only counts its threads.
    check = " ".join(command("check", STUDY[0], "--json"))
    wrap("sbatch", f'exec $real "${{@:1:$#-2}}" --output={Path.cwd()}/%j.json --wrap="{check}"')
    array = json.loads(slurm.submit("--json", "--", *options, env={"SLURM_CPUS_PER_TASK": 64}).stdout)["arrays"][0]
    slurm.wait_until(lambda: array not in slurm.queue("%F"))
    assert json.loads(Path(f"{array}.json").read_text().splitlines()[0])["threads"] == threads


def test_a_job_that_was_taken_after_a_time_out_is_found(slurm):
    wrap("sbatch", '(sleep 0.5; $real "$@") >/dev/null 2>&1 &\necho "sbatch: error: Socket timed out" >&2; exit 1')
    assert "but Slurm has taken its job" in slurm.submit(*HELD).stderr and slurm.queue() == ONE_OF_EACH


def test_if_the_controller_stays_silent_the_next_submit_finds_the_job(slurm):
    wrap("sbatch", '$real "$@" >/dev/null; touch silent; exit 1')
    wrap("squeue", '[[ ! -e silent ]] && exec $real "$@"')
    assert "not known whether Slurm took" in slurm.submit(*HELD, status=1).stderr
    assert "not known whether the earlier jobs" in slurm.submit(*HELD, status=1).stderr
    shutil.rmtree("bin")
    assert "Submitted 0 shards" in slurm.submit(*HELD).stdout and slurm.queue() == ONE_OF_EACH


def test_a_refused_merge_says_that_the_shards_are_queued(slurm):
    wrap("sbatch", '[[ $* == *merge.sh ]] && echo "sbatch: error: AssocMaxSubmitJobLimit" >&2 && exit 1; exec $real "$@"')
    message = slurm.submit(*HELD, status=1).stderr
    assert "AssocMaxSubmitJobLimit" in message and f"is queued, as job {numbers_in(slurm)[0]}" in message
    shutil.rmtree("bin")
    slurm.submit(*HELD)
    assert slurm.queue() == ONE_OF_EACH
    slurm.submit("--partition", "mistyped", status=1)
    assert slurm.queue() == ONE_OF_EACH


def test_a_task_that_is_still_ending_is_submitted_again_to_follow_it(slurm):
    # This shard takes two seconds to die.
    wrap("sbatch", '[[ $* == *merge.sh ]] && exec $real "$@"\n'
                   'exec $real "${@:1:$#-2}" --wrap="trap \'sleep 2; exit\' TERM; touch $PWD/started; sleep 99 & wait"')
    array = json.loads(slurm.submit("--json", "--throttle", 1).stdout)["arrays"][0]
    slurm.wait_until(Path("started").exists)
    shutil.rmtree("bin")
    slurm.run("scancel", array)
    assert "COMPLETING" in slurm.queue("%T")
    done = slurm.submit("--wait")
    assert "Submitted 2 shards" in done.stderr and "Yield" in done.stdout and slurm.queue() == []


def test_a_job_that_can_never_start_says_why_and_is_replaced(slurm):
    submit = command("submit", *STUDY, "--jobs", 2, "-o", "r.h5", "--partition", "short", "--wait", "--time")
    with subprocess.Popen(slurm.line(*submit, 10), stderr=subprocess.PIPE, text=True) as waiting:
        assert "Submitted 2 shards" in waiting.stderr.readline()
        assert "cannot start, as it asks for a longer --time" in waiting.stderr.readline()
        waiting.terminate()
    assert "Yield" in slurm.run(*submit, 2).stdout and slurm.queue() == []


def test_a_running_merge_is_left_to_finish(slurm):
    wrap("sbatch", '[[ $* == *merge.sh ]] && exec $real "${@:1:$#-1}" --wrap="sleep 99"; exec $real "$@"')
    merge = json.loads(slurm.submit("--json").stdout)["merge"]
    slurm.wait_until(lambda: slurm.queue("%F %T") == [f"{merge} RUNNING"])
    assert json.loads(slurm.submit("--json").stdout)["merge"] == merge and slurm.queue("%F %T") == [f"{merge} RUNNING"]


def test_a_result_that_shows_late_is_waited_for_with_few_calls_of_squeue(slurm):
    # As on NFS, the name appears only some seconds after the merge has ended.
    wrap("sbatch", '[[ $* == *merge.sh ]] && sed -i "s|/r.h5$|/late.h5|" "${@: -1}"; exec $real "$@"')
    wrap("squeue", 'echo >>calls; exec $real "$@"')
    with subprocess.Popen(slurm.line(*command("submit", *STUDY, "--jobs", 2, "-o", "r.h5", "--wait", "-q"))) as waiting:
        slurm.wait_until(lambda: Path("late.h5").exists() and slurm.queue() == [])
        with pytest.raises(subprocess.TimeoutExpired):
            waiting.wait(5)
        Path("late.h5").rename("r.h5")
    assert waiting.returncode == 0 and len(Path("calls").read_text()) < 12


def as_if(state, reason):
    """Has squeue show this state and reason for the tasks that are queued now."""
    Path("script.sed").write_text(f"s/|PENDING|[^|]*|/|{state}|{reason}|/\n")
    wrap("squeue", '[[ -e numbers ]] || $real --noheader --format=%F | sort -u | paste -sd"|" >numbers\n'
                   '$real "$@" | while IFS= read -r line; do [[ $line =~ ^($(cat numbers))\\| ]] && '
                   'sed -f script.sed <<<"$line" || echo "$line"; done')


@pytest.mark.parametrize("reason", ["Job's QOS not permitted to use this partition (long allows a, b not normal)",
                                    "QOSMinCpuNotSatisfied", "QOSMaxMemoryPerNode"])
def test_a_job_that_its_quality_of_service_bars_is_replaced(slurm, reason):
    slurm.submit(*HELD)
    as_if("PENDING", reason)
    assert json.loads(slurm.submit("--json", *HELD).stdout)["submitted"] == [0, 1] and slurm.queue() == ONE_OF_EACH


@pytest.mark.parametrize("reason", ["AssocGrpCPUMinutesLimit", "SomethingNew"])
def test_a_reason_that_is_not_known_is_shown_in_slurms_own_words(slurm, reason):
    slurm.submit(*HELD)
    as_if("PENDING", reason)
    submit = command("submit", *STUDY, "--jobs", 2, "-o", "r.h5", "--wait")
    with subprocess.Popen(slurm.line(*submit), stderr=subprocess.PIPE, text=True) as waiting:
        said = next(line for line in waiting.stderr if "waits" in line)
        waiting.terminate()
    assert said.endswith(f" waits: {reason}\n")


def test_a_job_that_runs_on_a_sibling_cluster_is_not_submitted_again(slurm):
    first = json.loads(slurm.submit("--json", *HELD).stdout)
    as_if("REVOKED", "None")
    again = json.loads(slurm.submit("--json", *HELD).stdout)
    assert again["submitted"] == [] and again["merge"] == first["merge"] and slurm.queue() == ONE_OF_EACH


@pytest.mark.parametrize("state", ["REQUEUE_HOLD", "RESV_DEL_HOLD"])
def test_waiting_ends_when_all_that_is_left_is_held(slurm, state):
    slurm.submit(*HELD)
    as_if(state, "None")
    assert f"is held ({state})" in slurm.submit("--wait", status=1).stderr and slurm.queue() == ONE_OF_EACH

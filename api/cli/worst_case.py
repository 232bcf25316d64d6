"""`rangeclust verify --worst-case`."""

from pathlib import Path

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.flag_groups import given_flags
from rangeclust.cli.verify_flags import CampaignFlags, OutputFlags, TrialFlags
from rangeclust.runtime.errors import InputError, printable

_TAKEN = {"candidate", "candidate_cmd", "candidate_format", "timeout", "tolerance", "cases", "seed", "time_budget"}
_TAKEN |= {"out", "json"}
_SECONDS = 30.0


def seek_the_worst_case(scope: "rc.Scope", trial: TrialFlags, campaign: CampaignFlags, output: OutputFlags) -> int:
    """Print and save it. The exit code is a campaign's: a ratio beyond the tolerance is a failure."""
    from rangeclust.formats.files import about
    from rangeclust.formats.instance import write_instance
    from rangeclust.problems.exact.numbers import readable
    from rangeclust.verify.campaigns.trials.options import TrialOptions

    for name in [*given_flags(trial), *given_flags(campaign), *given_flags(output)]:
        if name not in _TAKEN:
            raise InputError(f"--{name.replace('_', '-')} cannot go with --worst-case")
    tolerance = TrialOptions(**vars(trial)).share
    with terminal.progress("starting") as update:
        worst = rc.worst_case(
            scope,
            candidate=trial.candidate,
            candidate_cmd=trial.candidate_cmd,
            candidate_format=trial.candidate_format,
            timeout=trial.timeout,
            time_budget=_SECONDS if campaign.time_budget is None and campaign.cases is None else campaign.time_budget,
            cases=campaign.cases,
            seed=campaign.seed,
            progress=lambda so_far: update(f"{so_far.cases:,} instances, worst ratio {readable(so_far.ratio)}"),
        )
    terminal.show_json(worst.as_dict()) if output.json else terminal.show(worst)
    if worst.problem is not None and worst.ratio > 1:
        with about(output.out):
            Path(output.out).mkdir(parents=True, exist_ok=True)
        write_instance(worst.problem, path := Path(output.out, "worst-case.json"))
        terminal.note(printable(f"the instance is in {path}"))
    if worst.ratio > 1 + tolerance or worst.zero_optimum is not None or worst.failure is not None:
        return terminal.DISAGREEMENT
    return terminal.INCONCLUSIVE if worst.problem is None else terminal.PROVEN

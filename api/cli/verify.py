"""`rangeclust verify` and `errata`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.flag_groups import flag, given_flags, switch, with_flag_groups
from rangeclust.cli.own_objective import objective_of, source_files, spec_of
from rangeclust.cli.problem_flags import ProblemFlags
from rangeclust.cli.verify_flags import CampaignFlags, OutputFlags, ScopeFlags, TrialFlags
from rangeclust.cli.worst_case import seek_the_worst_case
from rangeclust.runtime.errors import InputError

if TYPE_CHECKING:
    from rangeclust.verify.campaigns.reports.report import Report

_NEED_NO_FILE = ("objective", "k", "gamma", "normalizer", "min_size")


@with_flag_groups
def verify(
    trial: TrialFlags,
    scope: ScopeFlags,
    campaign: CampaignFlags,
    output: OutputFlags,
    problem: ProblemFlags,
    file: Annotated[str | None, Argument(metavar="FILE", help="Check this one instance.")] = None,
    spec: Annotated[str | None, flag("MODULE:NAME", "Your own problem, as an rc.Spec.")] = None,
    worst_case: Annotated[bool, switch("--worst-case", "Seek the candidate's worst ratio to the optimum.")] = False,
) -> None:
    """Cross-check the methods, your implementation or your model, on one instance or on generated ones.

    \b
    Examples:
      rangeclust verify income.csv -k 5 --objective max-range
      rangeclust verify --cases 600 --jobs 2
      rangeclust verify --objective range-sum --candidate mine:cluster
      rangeclust verify --objective range-cut --model mine:build
      rangeclust verify --spec mine:bin_packing --model mine:build
      rangeclust verify --objective range-cut -k 2 --integers --candidate-cmd ./mine --junit report.xml
    """
    from rangeclust.formats.files import check_outputs
    from rangeclust.formats.pictures.figures import figure_format

    code = source_files(problem.objective, spec, trial.candidate, trial.model)
    check_outputs([output.junit, output.plot], [file, problem.graph, trial.model_file, *code])
    if output.plot:
        figure_format(output.plot)
    if worst_case:
        if file is not None or spec is not None:
            raise InputError("--worst-case draws range problems, so it takes no FILE and no --spec")
        raise Exit(seek_the_worst_case(_scope(problem, scope), trial, campaign, output))
    if spec is not None:
        for name in [*given_flags(problem), *given_flags(scope), *(["plot"] if output.plot else [])]:
            raise InputError(
                f"{'-k' if name == 'k' else '--' + name.replace('_', '-')} is for range problems, not for a spec"
            )
    if file is None:
        report = _campaign(_scope(problem, scope) if spec is None else spec_of(spec), trial, campaign, output)
    elif (
        campaign.cases is not None
        or scope.max_n is not None
        or campaign.include
        or campaign.exhaustive
        or campaign.thorough
    ):
        raise InputError("FILE is one instance: leave out the flags that generate others")
    elif spec is not None:
        report = _verify_spec_file(file, spec_of(spec), trial, output)
    else:
        report = _verify_file(file, problem, trial, scope, output)
    if output.plot:
        _plot_first_failure(report, output.plot)
    if report.failures:
        raise Exit(terminal.DISAGREEMENT)
    if report.unwritten:
        raise Exit(terminal.BAD_INPUT)
    raise Exit(terminal.PROVEN if report.ok else terminal.INCONCLUSIVE)


def _scope(problem: ProblemFlags, scope: ScopeFlags) -> "rc.Scope":
    for name in given_flags(problem):
        if name not in _NEED_NO_FILE:
            raise InputError(f"--{name.replace('_', '-')} needs a FILE")
    return rc.Scope(
        objective_of(problem.objective),
        min_size=problem.least_size_in_campaigns(),
        k=problem.cluster_count(),
        gamma=problem.gamma,
        normalizer=problem.normalizer,
        **scope.arguments(),
    )


def _campaign(
    instances: "rc.Scope | rc.Spec", trial: TrialFlags, campaign: CampaignFlags, output: OutputFlags
) -> "Report":
    """Run a campaign, and print its report."""
    trial_arguments = dict(vars(trial))
    if trial_arguments.pop("model_file") is not None:
        raise InputError("--model-file needs a FILE: the instance that the model is of")
    with terminal.progress("starting") as update:
        report = rc.campaign(
            instances,
            out=output.out,
            junit=output.junit,
            progress=lambda so_far: update(
                f"{so_far.cases:,} cases, up to n={so_far.largest_n:,}; kinds of failure: {len(so_far.failures)}"
            ),
            **trial_arguments,
            **campaign.arguments(),
        )
    _show(report, output)
    return report


def _verify_file(
    file: str, problem: ProblemFlags, trial: TrialFlags, scope: ScopeFlags, output: OutputFlags
) -> "Report":
    """Check one instance, and print each method's answer."""
    from rangeclust.formats.instance import solution_document
    from rangeclust.verify.campaigns.domains.ranges import RangeDomain, case_in
    from rangeclust.verify.campaigns.reports.junit import write_junit
    from rangeclust.verify.campaigns.single import check_case
    from rangeclust.verify.campaigns.trials.options import TrialOptions

    instance = problem.read(file).problem
    related = rc.Scope(
        objective_of(problem.objective),
        max_n=instance.n,
        k=problem.cluster_count(),
        min_size=instance.min_size,
        **scope.arguments(),
    )
    with terminal.progress("checking"):
        domain = RangeDomain(related, related)
        mode = domain.trial(TrialOptions(**vars(trial)), None)
        check, report = check_case(case_in(file, instance), mode, domain, output.out)
    if output.junit:
        write_junit(report, output.junit)
    if output.json:
        answers = {name: solution_document(solution) for name, solution in check.solutions.items()}
        terminal.show_json(report.as_dict() | {"methods": answers})
    elif trial.metamorphic or report.model_check:
        terminal.show(report)
    else:
        verdict = report.verdict if report.cut_short or report.tolerance else check.verdict
        terminal.show("\n\n".join([check.table(), *map(str, report.failures), verdict]))
    return report


def _verify_spec_file(file: str, spec: "rc.Spec", trial: TrialFlags, output: OutputFlags) -> "Report":
    """Check one instance of a spec. If the file holds only its text, the campaign that drew it runs again."""
    from rangeclust.verify.campaigns.domains.specs import SpecDomain, campaign_that_drew
    from rangeclust.verify.campaigns.reports.junit import write_junit
    from rangeclust.verify.campaigns.single import check_case
    from rangeclust.verify.campaigns.trials.options import TrialOptions

    if (flags := campaign_that_drew(file, spec)) is not None:
        return _campaign(spec, trial, CampaignFlags(fail_fast=True, **flags), output)
    domain = SpecDomain(spec)
    if isinstance(case := domain.load(Path(file), is_saved=False), str):
        raise InputError(f"{file}: {case}")
    with terminal.progress("checking"):
        _, report = check_case(case, domain.trial(TrialOptions(**vars(trial)), None), domain, output.out)
    if output.junit:
        write_junit(report, output.junit)
    _show(report, output)
    return report


def _show(report: "Report", output: OutputFlags) -> None:
    if output.json:
        terminal.show_json(report.as_dict())
    else:
        terminal.show(report)


def _plot_first_failure(report: "Report", path: str) -> None:
    if not report.failures:
        terminal.note("note: nothing failed, so there is no plot")
        return
    from rangeclust.plots import write_plot

    try:
        write_plot(path, report.failures[0])
    except InputError as error:  # the exit code must still tell of the failure
        terminal.note(f"note: the plot was not written: {error}")


def errata() -> None:
    """Run the paper's algorithms as printed, refute each error, and show that its repair passes."""
    outcomes = []
    for number, refutation in enumerate(rc.errata(), 1):
        terminal.show(f"{number}. {refutation}\n")
        outcomes.append(refutation.ok)
    terminal.show(f"{sum(outcomes)} of {len(outcomes)} errors are refuted and repaired.")
    raise Exit(terminal.PROVEN if all(outcomes) else terminal.DISAGREEMENT)

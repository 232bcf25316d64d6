"""The model check of one problem."""

from dataclasses import dataclass, replace
from fractions import Fraction

from rangeclust.methods.brute import count_partitions
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.numbers import readable
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError
from rangeclust.verify.cross_check import PATIENT, CrossCheck
from rangeclust.verify.findings import Finding
from rangeclust.verify.formulations.decider import Undecided
from rangeclust.verify.formulations.explain import NAME, explained, stated
from rangeclust.verify.formulations.faults import Fault, Inquiry, every_partition
from rangeclust.verify.formulations.formulation import Formulation
from rangeclust.verify.formulations.readers.built import UNREADABLE
from rangeclust.verify.formulations.rounding import readings
from rangeclust.verify.formulations.sources import ModelSource

MAX_N, MAX_PARTITIONS = 16, 50_000
ROUNDING, SOLVER_WRONG, UNDECIDED = "rounding", "solver-wrong", "undecided"  # the kinds of remark


@dataclass(frozen=True)
class ModelCheck:
    """`time_limit` is for Z3, on each problem. `explaining` takes longer, so it is for the failure that is shown."""

    source: ModelSource
    optimum_only: bool
    tolerance: Fraction
    time_limit: float | None
    explaining: bool = False
    runs_solver: bool = True

    def __call__(self, problem: Problem) -> CrossCheck:
        if problem.n > MAX_N or count_partitions(problem.n, problem.k) > MAX_PARTITIONS:
            raise InputError(
                f"the model check visits every partition, so it is limited to {MAX_N} values and"
                f" {MAX_PARTITIONS:,} partitions, but n is {problem.n:,} and k is {problem.k}"
            )
        reply = self.source.model(problem)
        if reply.fault == UNREADABLE:
            raise InputError(reply.detail)
        if reply.fault:
            return CrossCheck(problem, {}, (Finding(reply.fault, NAME, f"the model {reply.detail}"),), conclusive=True)
        try:
            inquiry, faults = self._inquire(problem, reply.payload)
        except Undecided as reason:
            remark = Finding(UNDECIDED, "z3", f"Z3 did not decide ({reason}); a longer --time-limit may help")
            return CrossCheck(problem, {}, (), conclusive=False, remarks=(remark,))
        if faults:
            describe = explained if self.explaining else stated
            return CrossCheck(problem, {}, tuple(describe(inquiry, fault) for fault in faults), conclusive=True)
        remarks = self._on_rounding(inquiry)
        if self.runs_solver:
            remarks += self._on_the_solver(inquiry)
        return CrossCheck(problem, {}, (), conclusive=True, remarks=tuple(remarks), partitions=len(inquiry.partitions))

    def _inquire(self, problem: Problem, formulation: Formulation) -> tuple[Inquiry, list[Fault]]:
        """Exactly, where that can succeed. Only a model that holds rounded numbers is ever given an allowance."""
        deadline = Deadline(PATIENT if self.time_limit is None else self.time_limit)
        read = readings(problem, formulation)
        inquiry = Inquiry(
            problem, every_partition(problem), read.meant, read.meant, Fraction(0), self.tolerance, deadline
        )
        find = Inquiry.faults_at_the_optimum if self.optimum_only else Inquiry.faults
        if read.loosened is not None:
            if read.all_simple and next(find(inquiry), None) is None:
                return inquiry, []
            inquiry = replace(inquiry, lenient=read.loosened, allowance=read.allowance)
        faults: list[Fault] = []
        try:
            for fault in find(inquiry):
                faults.append(fault)
        except Undecided:
            if not faults:  # one that was found stands
                raise
        return inquiry, faults

    def _on_rounding(self, inquiry: Inquiry) -> list[Finding]:
        if not inquiry.allowance:
            return []
        message = f"the model's rounded numbers needed an allowance of {float(inquiry.allowance):.1e} on each price"
        return [Finding(ROUNDING, NAME, message)]

    def _on_the_solver(self, inquiry: Inquiry) -> list[Finding]:
        """The model is right, so a wrong answer is its solver's."""
        problem, reply = inquiry.problem, self.source.solution(inquiry.problem)
        best = inquiry.partitions[0] if inquiry.partitions else None
        if reply.fault or reply.payload is None:  # it claims nothing
            return []
        labels, value = None, None
        if reply.detail:
            answer = f"returns a point that is no partition: {reply.detail}"
        elif best is None:
            return []
        elif reply.labels is None:
            answer = "calls it infeasible"
        else:
            labels = list(reply.labels)
            value = evaluate(problem, labels)
            if value <= best.cost + 2 * inquiry.margin(best.cost):
                return []
            answer = f"calls a partition optimal that costs {readable(value)}, where {readable(best.cost)} is possible"
        message = f"the model is right, and its solver is wrong: {reply.payload} {answer}"
        finding = Finding(SOLVER_WRONG, reply.payload, message, labels, value)
        return [replace(finding, reference_labels=best.labels, reference_value=best.cost) if best else finding]

    def flags(self) -> list[str]:
        return [*self.source.flags(), *(["--optimum-only"] if self.optimum_only else [])]

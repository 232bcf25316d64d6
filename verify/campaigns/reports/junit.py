"""A report as JUnit XML: one test for each objective, and one for the run as a whole."""

import json
import logging
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rangeclust.formats.files import FilePath, write_atomically
from rangeclust.runtime.errors import InputError, printable
from rangeclust.verify.campaigns.reports.report import Report
from rangeclust.verify.instances.instance import document


def write_junit(report: Report, path: FilePath) -> None:
    """If the file cannot be written, the report says why, since its result must not be lost with the file."""
    try:
        write_atomically(path, _xml(report))
    except InputError as error:
        report.unwritten = str(error)
        logging.getLogger("rangeclust").warning("the JUnit report was not written: %s", error)


def _xml(report: Report) -> bytes:
    suite = Element("testsuite", name="rangeclust", time=f"{report.seconds:.3f}")
    for objective, tally in report.tallies.items():
        case = SubElement(suite, "testcase", classname="rangeclust.verify", name=objective, time=f"{tally.seconds:.3f}")
        if failures := [failure for failure in report.failures if failure.problem.objective == objective]:
            first = failures[0].finding
            element = SubElement(case, "failure", type=first.kind, message=printable(first.message))
            element.text = "\n\n".join(f"{failure}\n{json.dumps(document(failure.problem))}" for failure in failures)
        elif tally.passed < tally.cases:
            SubElement(
                case, "error", type="inconclusive", message=f"{tally.cases - tally.passed} cases are not settled"
            )
        remarks = [remark.headed("NOTE") for remark in report.remarks if remark.problem.objective == objective]
        SubElement(case, "system-out").text = "\n\n".join([f"{tally.passed} of {tally.cases} cases passed", *remarks])
    whole = SubElement(suite, "testcase", classname="rangeclust.verify", name="complete", time="0.000")
    if report.cut_short or not (report.ok or report.failures or report.inconclusive):
        SubElement(whole, "error", type="inconclusive", message=printable(report.verdict))
    counts = {"tests": "testcase", "failures": "*/failure", "errors": "*/error"}
    suite.attrib |= {name: str(len(suite.findall(where))) for name, where in counts.items()}
    root = Element("testsuites")
    root.append(suite)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True)) + b"\n"

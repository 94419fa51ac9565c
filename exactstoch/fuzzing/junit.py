"""A report as JUnit XML, which CI servers display."""

from xml.etree import ElementTree

from exactstoch.core.phrases import counted, printable
from exactstoch.fuzzing.report import Report


def junit_xml(report: Report, name: str, command: str) -> bytes:
    """A test for each failure, one for the accepted cases, and a skipped one for the unsupported.

    A run that neither passed nor failed also gets a test with an error.
    """
    suite = ElementTree.Element("testsuite", name=printable(name))
    properties = ElementTree.SubElement(suite, "properties")
    for key, value in (("seed", report.seed), ("cases", report.cases), ("command", command)):
        if value is not None:
            ElementTree.SubElement(properties, "property", name=key, value=printable(str(value)))

    def test(title: str) -> ElementTree.Element:
        return ElementTree.SubElement(suite, "testcase", classname=printable(name), name=printable(title))

    if report.accepted:
        test(f"{counted(report.accepted, 'case')} accepted")
    if report.unsupported:
        ElementTree.SubElement(test(f"{counted(report.unsupported, 'case')} unsupported"), "skipped")
    for number, failure in enumerate(report.failures, 1):
        case = test(f"failure {number}: {failure.label}")
        # XML 1.0 cannot hold most control characters, even escaped. `str` writes them out.
        ElementTree.SubElement(
            case, "failure", type=failure.verdict, message=printable(failure.reason)
        ).text = str(failure)
    if not (report or report.failures):
        ElementTree.SubElement(
            test("every case is decided"), "error", type="undecided", message=report.summary
        ).text = str(report)
    counts = {"tests": "testcase", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}
    for attribute, path in counts.items():
        suite.set(attribute, str(len(suite.findall(path))))
    root = ElementTree.Element("testsuites")
    root.append(suite)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"

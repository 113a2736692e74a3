"""Everything that a report is made from: what each command found, as plain data that needs no solver to show."""

from dataclasses import dataclass, field
from functools import cached_property

from optolife.inputs.case.loading import Case
from optolife.outputs.common.documents import Document, unsolved_entries
from optolife.outputs.report.standings import InEnvironment, OverMission, Standings
from optolife.outputs.report.verdict import Verdict, judge
from optolife.studies.unsolved import Unsolved

#: The commands that add to the report. The first that has been run leads each section.
STUDIES = ("run", "life", "advise")
Tables = dict[str, list[Document]]


@dataclass(frozen=True)
class SteadyChapter:
    """Steady results: a run's, those of the mission's hottest bins, or those of the advised case."""

    #: By the section of the page that each belongs in.
    html: dict[str, str]
    tables: Tables
    standings: list[InEnvironment]
    viewer: Document | None


@dataclass(frozen=True)
class MissionChapter:
    html: str
    tables: Tables
    standings: list[OverMission]
    unsolved: list[Unsolved]
    warnings: list[str]


@dataclass(frozen=True)
class AdviceChapter:
    html: str
    tables: Tables
    #: Those of the advised case, and the verdict on them.
    variants: list[str]
    verdict: Verdict
    gains: Document | None
    case_text: str


@dataclass(frozen=True)
class Findings:
    """What one command found."""

    study: str
    accuracy: str
    options: list[str]
    date: str
    warnings: list[str]
    unsolved: list[Unsolved]
    steady: SteadyChapter
    mission: MissionChapter | None = None
    advice: AdviceChapter | None = None

    @property
    def settings(self) -> str:
        return "; ".join([f"{self.accuracy} accuracy", *self.options])


@dataclass(frozen=True)
class ReportContents:
    case: Case
    #: By study, in the order of STUDIES. All are of this version of the case.
    findings: dict[str, Findings]
    #: About the case's files, and about what else is in the folder.
    notices: list[str] = field(default_factory=list)

    @property
    def leading(self) -> Findings:
        return next(iter(self.findings.values()))

    @property
    def mission_source(self) -> Findings | None:
        """`run` works the mission out with no options, so that of `life` comes first."""
        sources = (self.findings.get(study) for study in ("life", "run"))
        return next((findings for findings in sources if findings and findings.mission), None)

    @property
    def mission(self) -> MissionChapter | None:
        return self.mission_source.mission if self.mission_source else None

    @property
    def advice(self) -> AdviceChapter | None:
        return self.findings["advise"].advice if "advise" in self.findings else None

    @cached_property
    def standings(self) -> Standings:
        leading, mission = self.leading, self.mission
        unsolved = list(dict.fromkeys([*leading.unsolved, *(mission.unsolved if mission else ())]))
        return Standings(
            leading.steady.standings, mission.standings if mission else None, unsolved, leading.study == "life"
        )

    @cached_property
    def verdict(self) -> Verdict:
        """On the case's own variants or, if only `advise` has been run, on its proposals."""
        return self.leading.advice.verdict if self.leading.advice else judge(self.case.designs, self.standings)

    @property
    def cautions(self) -> list[str]:
        """What a reader must know of how the report was put together."""
        cautions = list(self.notices)
        if len({own.accuracy for own in self.findings.values()}) > 1:
            each = ", ".join(f"`{own.study}` at {own.accuracy}" for own in self.findings.values())
            cautions.append(f"These results differ in accuracy: {each}.")
        return cautions

    @property
    def warnings(self) -> list[str]:
        said = [*self.leading.warnings, *(self.mission.warnings if self.mission else ())]
        if "advise" in self.findings:
            # Its `baseline` is the design as given, which may be another of the case's variants.
            said += [f"advise: {text}" for text in self.findings["advise"].warnings if text not in said]
        return list(dict.fromkeys(said))

    @cached_property
    def tables(self) -> Tables:
        """Tidy tables whose keys end in their unit."""
        unsolved = {study: own.unsolved for study, own in self.findings.items()}
        unsolved |= {"life": self.mission.unsolved} if self.mission else {}
        tables = {
            "unsolved": [{"study": study} | row for study in unsolved for row in unsolved_entries(unsolved[study])]
        }
        groups = {"": self.leading.steady.tables, "life_": self.mission.tables if self.mission else {}}
        groups["advice_"] = self.advice.tables if self.advice else {}
        for own in list(self.findings.values())[1:]:
            groups["hottest_bin_" if own.study == "life" else "advised_"] = own.steady.tables
        for prefix, own_tables in groups.items():
            tables |= {prefix + name: rows for name, rows in own_tables.items() if name != "unsolved"}
        return {name: rows for name, rows in tables.items() if rows}

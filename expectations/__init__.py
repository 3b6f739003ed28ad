"""What must be true of each mart: its contract's column rules, and its subject's identities."""

from lifeyears.contracts.table import Contract
from lifeyears.expectations import appraisal, health, life_tables, mortality, poverty
from lifeyears.expectations.rule import Rule, contract_rules

IDENTITIES = life_tables.RULES | mortality.RULES | poverty.RULES | health.RULES | appraisal.RULES


def rules_for(mart: Contract) -> list[Rule]:
    return [*contract_rules(mart), *IDENTITIES.get(mart.name, [])]

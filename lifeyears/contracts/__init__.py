"""One contract per table. A contract declared in any module listed here is known by its name."""

from lifeyears.contracts import appraisal, health, mortality, poverty, provenance, sources, surveys
from lifeyears.contracts.table import Contract

CONTRACTS = {
    contract.name: contract
    for module in (sources, mortality, surveys, poverty, health, appraisal, provenance)
    for contract in vars(module).values()
    if isinstance(contract, Contract)
}
MARTS = [contract for contract in CONTRACTS.values() if contract.schema == "marts"]

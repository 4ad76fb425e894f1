"""How much, and for how long, soft clay and peat settle under fill.

The names below are the whole public interface. Each is imported when it is first used, so that the command line
starts quickly. Values are held in m, day and kPa, and compression is positive.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_HOMES = {
    "cases.case": "Case",
    "cases.files": "load_case save_case",
    "cases.parts": "Analysis Drainage Drains Footprint Ground Layer Load",
    "constitutive.constant_cv": "ConstantCv",
    "constitutive.constant_k": "ConstantK",
    "constitutive.dilatancy": "Dilatancy",
    "constitutive.e_log_k": "ELogK",
    "constitutive.e_log_p": "ELogP",
    "constitutive.grading": "Grading",
    "constitutive.icl": "ICL",
    "constitutive.isotache": "Isotache",
    "constitutive.law": "AgeingLaw CompressionLaw FlowLaw ViscousLaw",
    "constitutive.linear": "Linear",
    "constitutive.nagaraj": "Nagaraj",
    "constitutive.ncl": "NCL",
    "constitutive.power_compression": "PowerCompression",
    "constitutive.power_flow": "PowerFlow",
    "constitutive.sce0": "SCe0",
    "constitutive.table_compression": "TableCompression",
    "constitutive.table_flow": "TableFlow",
    "constitutive.taylor": "Taylor",
    "constitutive.usc": "USC",
    "inputs.errors": "InputError RangeWarning SoftgroundError SolveError",
    "inputs.measures": "Measure",
    "inputs.model": "Rule",
    "inputs.record": "Record",
    "inputs.record_reader": "read_record",
    "results.comparison": "Comparison",
    "results.fit": "Fit",
    "results.forecast": "Forecast",
    "results.history": "History",
    "results.stored_history": "load_history",
    "studies.compare": "Instruments compare",
    "studies.distributions": "LogNormal Normal Uniform",
    "studies.fit": "fit",
    "studies.forecast": "forecast",
    "results.stored_sweep": "load_sweep",
    "results.sweep": "Sweep",
    "studies.design": "Sampling",
    "studies.run": "run",
    "studies.sweep": "sweep",
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names.split()}

if TYPE_CHECKING:
    from . import lab as lab
    from .cases.case import Case as Case
    from .cases.files import load_case as load_case
    from .cases.files import save_case as save_case
    from .cases.parts import Analysis as Analysis
    from .cases.parts import Drainage as Drainage
    from .cases.parts import Drains as Drains
    from .cases.parts import Footprint as Footprint
    from .cases.parts import Ground as Ground
    from .cases.parts import Layer as Layer
    from .cases.parts import Load as Load
    from .constitutive.constant_cv import ConstantCv as ConstantCv
    from .constitutive.constant_k import ConstantK as ConstantK
    from .constitutive.dilatancy import Dilatancy as Dilatancy
    from .constitutive.e_log_k import ELogK as ELogK
    from .constitutive.e_log_p import ELogP as ELogP
    from .constitutive.grading import Grading as Grading
    from .constitutive.icl import ICL as ICL
    from .constitutive.isotache import Isotache as Isotache
    from .constitutive.law import AgeingLaw as AgeingLaw
    from .constitutive.law import CompressionLaw as CompressionLaw
    from .constitutive.law import FlowLaw as FlowLaw
    from .constitutive.law import ViscousLaw as ViscousLaw
    from .constitutive.linear import Linear as Linear
    from .constitutive.nagaraj import Nagaraj as Nagaraj
    from .constitutive.ncl import NCL as NCL
    from .constitutive.power_compression import PowerCompression as PowerCompression
    from .constitutive.power_flow import PowerFlow as PowerFlow
    from .constitutive.sce0 import SCe0 as SCe0
    from .constitutive.table_compression import TableCompression as TableCompression
    from .constitutive.table_flow import TableFlow as TableFlow
    from .constitutive.taylor import Taylor as Taylor
    from .constitutive.usc import USC as USC
    from .inputs.errors import InputError as InputError
    from .inputs.errors import RangeWarning as RangeWarning
    from .inputs.errors import SoftgroundError as SoftgroundError
    from .inputs.errors import SolveError as SolveError
    from .inputs.measures import Measure as Measure
    from .inputs.model import Rule as Rule
    from .inputs.record import Record as Record
    from .inputs.record_reader import read_record as read_record
    from .results.comparison import Comparison as Comparison
    from .results.fit import Fit as Fit
    from .results.forecast import Forecast as Forecast
    from .results.history import History as History
    from .results.stored_history import load_history as load_history
    from .results.stored_sweep import load_sweep as load_sweep
    from .results.sweep import Sweep as Sweep
    from .studies.compare import Instruments as Instruments
    from .studies.compare import compare as compare
    from .studies.design import Sampling as Sampling
    from .studies.distributions import LogNormal as LogNormal
    from .studies.distributions import Normal as Normal
    from .studies.distributions import Uniform as Uniform
    from .studies.fit import fit as fit
    from .studies.forecast import forecast as forecast
    from .studies.run import run as run
    from .studies.sweep import sweep as sweep
else:
    __all__ = sorted(_MODULES)

    def __getattr__(name: str) -> Any:
        if name == "lab":
            return import_module(".lab", __name__)
        if name not in _MODULES:
            raise AttributeError(f"module 'softground' has no attribute '{name}'")
        globals()[name] = value = getattr(import_module(f".{_MODULES[name]}", __name__), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "lab", "__version__"]

"""All that hardware and simulation may use of the model, beyond its public names.

These are parameters and networks, never a construction's output. The names are no public API.
"""

from ..cards import sequence as card_sequence
from ..codes.direct.columns import Columns as ColumnsCode
from ..codes.direct.register_code import RegisterCode
from ..codes.power_of_two import PowerOfTwoCode
from ..codes.pseudorandom.basis import shifting_basis
from ..codes.pseudorandom.code import PseudorandomCode
from ..codes.steps.indicators import Indicators, ShiftedRows, ShortenedRows
from ..codes.steps.lift import Lift as LiftCode
from ..decoding.chance import MAX_CHANCE, log2_ways
from ..decoding.identify import shortest_register
from ..decoding.runs import errors_at_each_step, short_orbit
from ..decoding.states import best_fit
from ..factors.affine import AffineFactor, JoinedFactor, SummedFactor
from ..linear.matrices import Matrix
from ..logic.budget import CheckFailed, Deadline, OutOfReach
from ..logic.decide import counterexample
from ..logic.gates import Gates, Wire, gate_of, inverse, is_inverted, wire_of
from ..logic.network import Network
from ..logic.solver import Solver
from ..logic.trials import inputs_of, values_under
from ..logic.word import Word
from ..proofs.closed_form import Cells
from ..proofs.code import prove_subject
from ..proofs.round_trip import check_round_trip, located
from ..proofs.subject import Subject
from ..recipes.hardware import Stage, check_columns, last_stage, register_obstacle
from ..recipes.networks import (
    bit_network,
    cell_formula,
    locator_obstacle,
    locator_steps,
    lookup_network,
    lookup_obstacle,
    place_bits,
    rank_network,
)
from ..registers.galois import fibonacci
from ..registers.notation import linear_mask
from ..sequences import binomial
from ..sequences.complexity import shortest_recurrence
from .card import CardFormat
from .frames import BAUD, frame_bytes
from .raster import Raster, RasterFormat, code_of, format_of
from .stream_format import (
    BitFormat,
    CodeFormat,
    ColumnFormat,
    Design,
    Register2DFormat,
    StreamFormat,
)
from .video import VideoFormat

__all__ = [
    "BAUD",
    "MAX_CHANCE",
    "AffineFactor",
    "BitFormat",
    "CardFormat",
    "Cells",
    "CheckFailed",
    "CodeFormat",
    "ColumnFormat",
    "ColumnsCode",
    "Deadline",
    "Design",
    "Gates",
    "Indicators",
    "JoinedFactor",
    "LiftCode",
    "Matrix",
    "Network",
    "OutOfReach",
    "PowerOfTwoCode",
    "PseudorandomCode",
    "Raster",
    "RasterFormat",
    "Register2DFormat",
    "RegisterCode",
    "ShiftedRows",
    "ShortenedRows",
    "Solver",
    "Stage",
    "StreamFormat",
    "Subject",
    "SummedFactor",
    "VideoFormat",
    "Wire",
    "Word",
    "best_fit",
    "binomial",
    "bit_network",
    "card_sequence",
    "cell_formula",
    "check_columns",
    "check_round_trip",
    "code_of",
    "counterexample",
    "errors_at_each_step",
    "fibonacci",
    "format_of",
    "frame_bytes",
    "gate_of",
    "inputs_of",
    "inverse",
    "is_inverted",
    "last_stage",
    "linear_mask",
    "located",
    "locator_obstacle",
    "locator_steps",
    "log2_ways",
    "lookup_network",
    "lookup_obstacle",
    "place_bits",
    "prove_subject",
    "rank_network",
    "register_obstacle",
    "shifting_basis",
    "short_orbit",
    "shortest_recurrence",
    "shortest_register",
    "values_under",
    "wire_of",
]

# The public names. __init__.py reads this file, and imports each when it is first asked for.

from .arrays import Arrays
from .cards.card import Card, CardPlace
from .cards.files import write_frames
from .cards.pixels import PixelFormat
from .choosing.choose import Choice, choose
from .choosing.guarantee import Guarantee
from .codes.answers import Details, OwnCores
from .codes.code import Code, Position, Step
from .codes.direct.cycles import code_of_cycles
from .codes.direct.listed import listed_code
from .codes.direct.order import companion_order, companion_states
from .codes.families import column_family, joined_family, widened_family
from .codes.pseudorandom.code import PseudorandomCode
from .codes.size import Size
from .codes.steps.join import join
from .codes.steps.lift import lift
from .codes.steps.transpose import transpose
from .decoding.decode import decode
from .decoding.identify import Identification, identify
from .decoding.runs import RunDecoding, decode_run
from .decoding.verdict import Decoding, Match
from .errors import DbacError
from .factors.affine import perfect_factor
from .factors.alphabet import AlphabetFactor, alphabet_factor
from .factors.certificate import odd_certificate_fault
from .factors.factor import Column, PerfectFactor
from .factors.gray import self_dual_gray_code
from .factors.listed import ListedFactor
from .factors.odd import FactorSearch, odd_factor
from .factors.sum_orders import q3_order, q4_order
from .formats.read import open_arrays, read_arrays, read_factor, read_patch
from .formats.write import write_arrays
from .patterns import Pattern
from .proofs.code import CodeProof, prove_code
from .recipes.atlas import atlas, pseudorandom_atlas
from .recipes.hardware import hardware_obstacle
from .recipes.parse import design
from .recipes.planner import plan
from .registers.base import Register1D
from .registers.census import Census, search_feedbacks
from .registers.feedback import Feedback
from .registers.fsr import Register, named_register, register
from .registers.fsr2d import Register2D, ccr_2d, csr_2d, linear_2d
from .registers.galois import GaloisRegister
from .registers.graph import FactorGraph, StateDiagram
from .registers.notation import spellings
from .registers.survey import Survey, survey
from .verify.count import WindowCount, count_windows
from .vision.locate import locate_photo
from .vision.results import PhotoDecoding, PhotoPiece, PhotoPoint

__all__ = [
    "AlphabetFactor",
    "Arrays",
    "Card",
    "CardPlace",
    "Census",
    "Choice",
    "Code",
    "CodeProof",
    "Column",
    "DbacError",
    "Decoding",
    "Details",
    "FactorGraph",
    "FactorSearch",
    "Feedback",
    "GaloisRegister",
    "Guarantee",
    "Identification",
    "ListedFactor",
    "Match",
    "OwnCores",
    "Pattern",
    "PerfectFactor",
    "PhotoDecoding",
    "PhotoPiece",
    "PhotoPoint",
    "PixelFormat",
    "Position",
    "PseudorandomCode",
    "Register",
    "Register1D",
    "Register2D",
    "RunDecoding",
    "Size",
    "StateDiagram",
    "Step",
    "Survey",
    "WindowCount",
    "alphabet_factor",
    "atlas",
    "ccr_2d",
    "choose",
    "code_of_cycles",
    "column_family",
    "companion_order",
    "companion_states",
    "count_windows",
    "csr_2d",
    "decode",
    "decode_run",
    "design",
    "hardware_obstacle",
    "identify",
    "join",
    "joined_family",
    "lift",
    "linear_2d",
    "listed_code",
    "locate_photo",
    "named_register",
    "odd_certificate_fault",
    "odd_factor",
    "open_arrays",
    "perfect_factor",
    "plan",
    "prove_code",
    "pseudorandom_atlas",
    "q3_order",
    "q4_order",
    "read_arrays",
    "read_factor",
    "read_patch",
    "register",
    "search_feedbacks",
    "self_dual_gray_code",
    "spellings",
    "survey",
    "transpose",
    "widened_family",
    "write_arrays",
    "write_frames",
]

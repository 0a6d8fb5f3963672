"""Limits on size and work. FLINT cannot be interrupted, so requests are checked beforehand."""

from __future__ import annotations

from mwave_exact.errors import LimitError, whole_number

# Any bank
MAX_BANDS = 512
MAX_MOMENTS = 2000
MAX_FILTER_TAPS = 65_536
MAX_BANK_TAPS = 1_100_000
MAX_INDEX = 1_000_000
MAX_FRACTION_BITS = 64
MAX_NAME_LENGTH = 5000

# Any result
MAX_DIGITS = 1_000_000
MAX_OUTPUT_DIGITS = 100_000_000
MAX_WORK_SECONDS = 600
MAX_LISTED_NAMES = 4096
MAX_EXPLAINED_TAPS = 1024  # In a derivation that abridges nothing.
# The precision at which work is costed when no digits are asked for.
FLOAT_BITS = 64

# Degrees of number fields. Enclosures and factored proofs have no such limit.
MAX_FIELD_DEGREE = 1024
MAX_COMPARED_DEGREE = 4 * MAX_FIELD_DEGREE  # Of overlapping fields, in a test for zero.
MAX_DIVISION_DEGREE = 128
MAX_MINPOLY_DEGREE = 512
MAX_SPECTRAL_DEGREE = 256  # Of the taps of a spectral factor.
MAX_TOWER_DEGREE = 64  # Of the taps of a spectral factor of irrational lags.
MAX_LATTICE_DEGREE = 256
# Up to here a normal form costs less than another round of enclosures.
CHEAP_DEGREE = 16
# How closely two numbers are compared before the lack of a normal form is reported.
MAX_SEPARATION_BITS = 4096

# Exact numbers, and their text
MAX_POWER_BITS = 10_000_000
MAX_ROOT_ORDER = 64
MAX_TEXT_LENGTH = 20_000
MAX_TEXT_NESTING = 40
MAX_TEXT_BITS = 100_000
MAX_TEXT_DEGREE = 256
MAX_TEXT_TOWER_DEGREE = 64  # Nested roots are worked in Python, a generator at a time.
MAX_GROEBNER_ELEMENTS = 200
MAX_COMPLEX_SOLUTIONS = 256

# Families
MAX_SYMLET_MOMENTS = 60
MAX_COIFLET_ORDER = 60
MAX_LINEAR_SYSTEM_MOMENTS = 100  # In Gopinath's route to the spectrum of Q.
MAX_LATTICE_ANGLES = 32
MAX_REGULAR_COSINE_BANDS = 6  # This and the next four are for more than one vanishing moment.
MAX_COSINE_MOMENTS = 6
MAX_COSINE_STAGES = 8
MAX_COSINE_UNKNOWNS = 5
MAX_COSINE_UNKNOWNS_ABOVE_FOUR_BANDS = 4
MAX_SPLINE_DEGREE = 30
MAX_SPLINE_MOMENTS = 60
MAX_EXTRA_BLOCKS = 60  # At each end of a spline's dual.
MAX_OBLIQUE_BANDS = 64
MAX_OWN_OBLIQUE_BANDS = 16  # This and the next four are for a user's own filter.
MAX_OWN_OBLIQUE_INDEX = 256
MAX_OWN_OBLIQUE_DEGREE = 8
MAX_OWN_OBLIQUE_TAPS = 128  # Times the degree of their field.
MAX_OWN_OBLIQUE_BITS = 4096  # In all taps together.
MAX_STATE_SPACE_ORDER = 12  # Of Y: the bands and the states together.
MAX_STATE_SPACE_DEGREE = 16
MAX_CDF_ORDER = 100
MAX_CHUI_WANG_ORDER = 60

# Designs with linear phase
MAX_LINEAR_PHASE_BANDS = 64
MAX_LINEAR_PHASE_BLOCKS = 32
MAX_LINEAR_PHASE_TAPS = 512
MAX_LINEAR_PHASE_TAPS_WITH_TWO_MOMENTS = 192

# Spectral factors
MAX_LAGS = 2000  # Only those of a Heller filter may be more than the next two.
MAX_RATIONAL_LAGS = 256
MAX_IRRATIONAL_LAGS = 128
MAX_LAG_BITS = 1024
MAX_SYMMETRY_LETTERS = 24
MAX_REPEATED_ZEROS_DEGREE = 40  # With irrational lags.

# Filters in a box
MAX_BOX_TAPS = 512
MAX_BOX_UNKNOWNS = 64
MAX_BOX_BITS = 1536
MAX_REPAIRED_TAPS = 1024  # In a whole bank of more than two bands.

# Designs
MAX_DESIGN_STAGES = 8  # Of the lattices of a cosine bank, each of which adds 2M taps.
MAX_ORTHOGONAL_BANDS = 32
MAX_ORTHOGONAL_TAPS = 256
MAX_ORTHOGONAL_BLOCKS = 64
MAX_PROGRAMME_TAPS = 128  # Of an orthogonal design for a stopband.
MAX_PROGRAMME_EDGE = 0.999
MAX_PROGRAMME_DECIBELS = 1400  # Of its stopband, as `general/kind.py` estimates them.

# Symbols
MAX_ANY_BANDS_MOMENTS = 3  # Of a closed form in M.
MAX_ANY_BANDS_REMAINDER = 40
MAX_SYMPY_TAPS = 40_000
MAX_SYMBOLS = 256
MAX_SYMBOLIC_TAPS = 2048
MAX_SYMBOLIC_SAMPLES = 256
MAX_SYMBOLIC_POWER = 64
MAX_SYMBOLIC_DEGREE = 64  # Of the field of the constants.
MAX_SYMBOLIC_TERMS = 100_000
MAX_TERM_PRODUCTS = 20_000_000
MAX_LATTICE_OVERLAP = 64
MAX_LATTICE_TERMS = 25_000
MAX_TAP_UNKNOWNS = 6
MAX_PARAMETER_UNKNOWNS = 12
MAX_SOLVING_WORK = 3 * 10**10  # As `groebner.Budget` counts it.

# Infinite filters
MAX_CUT_LENGTH = 10_000
MAX_DETERMINANT_DEGREE = 400

# Analysis
MAX_VALUE_POINTS = 1_100_000
MAX_EIGENVECTOR_SIZE = 600
MAX_TRANSITION_SIZE = 128
MAX_DECAY_DEGREE = 400
MAX_LISTED_MOMENTS = 200
MAX_RULE_POINTS = 40
MAX_VALUE_LEVEL = 40
MAX_DERIVATIVE = 10_000
MAX_DECAY_LEVEL = 16
MAX_RULE_LEVEL = 60
MAX_SPACING_DIGITS = 18
MAX_FREQUENCY_BITS = 256
MAX_PLOTTED_ZEROS = 400
MAX_SETTING_PLACES = 30  # Of rho, and of the edge of a stopband.
MAX_COMPARED_BANKS = 20
MAX_UNASKED_GAIN_TAPS = 40_000  # In the report of `analyze`. `compare` has no such limit.

# Lifting
MAX_MIRRORED_INTEGER_TAPS = 128
MAX_LIFTED_BANDS = 64
MAX_OBLIQUE_LIFTED_BANDS = 16
MAX_LIFTED_TAPS = 512  # In one filter of two bands.
MAX_LIFTED_BANK_TAPS = 32_768

# The transform
MAX_LEVELS = 64
MAX_SUBBANDS = 100_000
MAX_EXACT_PRODUCTS = 50_000_000

# Saved banks. The checker travels alone, so it states its own limits.
MAX_SAVED_BYTES = 200_000_000
MAX_FILE_GENERATORS = 256
MAX_GRID_BITS = 1 << 18
MAX_STORED_DIGITS = 1_000_000

# Theorems for Coq
MAX_COQ_PLACES = 200
MAX_COQ_ROW_TAPS = 512
MAX_COQ_TAPS = 4096  # On one side of a bank.
MAX_COQ_DEGREE = 64  # Of exact taps, or of H0.
MAX_COQ_BLOCKS = 64  # Of a filter that is found as a fixed point.
MAX_COQ_BITS = 4096
MAX_COQ_SECONDS = 300  # As `formats/coq/cost.py` estimates them.

# Tables
MAX_TABLE_BYTES = 5_000_000
MAX_UNPACKED_BYTES = 20_000_000  # Of a workbook, or an npz or MAT file.
MAX_SHEET_CELLS = 2_000_000
MAX_SOURCE_WORDS = 300_000  # Names, numbers and signs in a program.
MAX_SOURCE_DEPTH = 200  # Of its blocks.
MAX_SOURCE_STEPS = 500_000  # The values that are fetched for its names.
MAX_TABLE_ENTRIES = 40_000
MAX_ENTRY_DIGITS = 2000
MAX_AUDITED_EXPONENT = 150  # Of ten, either way, in the largest entry: floats must hold its square.
MAX_AUDITED_TAPS = 1024
MAX_AUDITED_ROWS = 128
MAX_PROTOTYPE_TAPS = 8192


def check_bands(bands: object) -> int:
    return whole_number(bands, "the number of bands M", 2, MAX_BANDS)


def check_moments(moments: object, most: int = MAX_MOMENTS) -> int:
    return whole_number(moments, "the number of vanishing moments N", 1, most)


def check_digits(digits: object) -> int:
    return whole_number(digits, "the number of digits", 1, MAX_DIGITS)


def check_points(points: object) -> int:
    return whole_number(points, "the number of points", 1, MAX_RULE_POINTS)


def check_taps(
    name: str, taps: int, remedy: str = "ask for the scaling filter only, or for smaller M or N"
) -> None:
    if taps > MAX_BANK_TAPS:
        raise LimitError(
            f"a whole bank is limited to {MAX_BANK_TAPS:,} taps, and {name} has {taps:,}; {remedy}"
        )


def check_sympy_size(taps: int) -> None:
    whole_number(taps, "the number of taps in a SymPy matrix", 0, MAX_SYMPY_TAPS, "convert one row")


def check_output(count: int, bits: int) -> None:
    digits = count * bits * 3 // 10
    if digits > MAX_OUTPUT_DIGITS:
        raise LimitError(
            f"one result is limited to {MAX_OUTPUT_DIGITS:,} digits in all, and {count:,} numbers "
            f"would have {digits:,}; ask for fewer digits or fewer numbers"
        )


def estimated_seconds(operations: float, bits: int) -> float:
    """A fixed model of the time that multiplications take, the same on every machine."""
    words = bits / 64
    overhead, by_karatsuba, by_fft = 4e-7, 4e-9 * words**1.6, 1.5e-7 * words
    return float(operations * (overhead + min(by_karatsuba, by_fft)))


def check_work(seconds: float, remedy: str) -> None:
    if seconds > MAX_WORK_SECONDS:
        raise LimitError(
            f"one request is limited to about {MAX_WORK_SECONDS // 60} minutes of work, and this "
            f"one is estimated at {seconds / 60 + 1:,.0f}; {remedy}"
        )


def degree_text(degree: int) -> str:
    return str(degree) if degree < 100_000 else f"2^{(degree - 1).bit_length()}"


def check_degree(degree: int, most: int, what: str) -> None:
    if degree > most:
        raise LimitError(
            f"{what} needs a number field of degree up to {degree_text(degree)}, and the limit "
            f"is {most}; ask for digits instead, which work at every order, or for a lower order"
        )

"""A function's name from its file's name."""

import keyword
import re
import unicodedata
from collections.abc import Sequence

_C_KEYWORDS = """
alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await co_return
co_yield compl concept const const_cast consteval constexpr constinit continue decltype default
delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline
int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected
public register reinterpret_cast requires restrict return short signed sizeof static static_assert
static_cast struct switch template this thread_local throw true try typedef typeid typename typeof
typeof_unqual union unsigned using virtual void volatile while xor xor_eq main std linux unix i386
"""
# Each also comes with a letter for its precision, and many with a c in front, for complex numbers.
_C_MATHEMATICS = """
abs acos acosh arg asin asinh atan atan2 atanh canonicalize cbrt ceil conj copysign cos cosh drem
erf erfc exp exp10 exp2 expm1 fabs fadd fdim fdiv ffma finite floor fma fmax fmaximum fmaxmag fmin
fminimum fminmag fmod fmul fpclassify frexp fromfp fromfpx fsqrt fsub gamma getpayload hypot ilogb
isfinite isgreater isgreaterequal isinf isless islessequal islessgreater isnan isnormal isunordered
iscanonical iseqsig issignaling issubnormal iszero j0 j1 jn ldexp lerp lgamma llogb llrint llround
log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter nextdown nexttoward nextup pow
pow10 remainder remquo rint round roundeven scalb scalbln scalbn setpayload signbit signgam
significand sin sincos sinh sqrt tan tanh tgamma totalorder trunc ufromfp ufromfpx y0 y1 yn
cimag cproj creal
"""
# Compilers know these without a header, or a program would call the curve in their place.
_C_LIBRARY = """
BIG_ENDIAN BYTE_ORDER EOF INFINITY LITTLE_ENDIAN MAXFLOAT NAN NULL abort access alarm
aligned_alloc alloca asctime assert at_quick_exit atexit atof atoi atol atoll bcmp bcopy bsearch
bzero calloc clock close ctime difftime div drand48 errno execl execv exit fclose fd_set feof
ferror fflush ffs fgetc fgets fopen fork fprintf fputc fputs fread free fscanf fseek ftell fwrite
getc getchar getenv gets gettext gmtime imaxabs index isalnum isalpha isascii isblank iscntrl
isdigit isgraph islower isprint ispunct isspace isupper isxdigit labs ldiv llabs lldiv localtime
malloc math_errhandling mblen mbstowcs mbtowc memchr memcmp memcpy memmove memset mktime offsetof
open perror printf putc putchar putenv puts qsort quick_exit raise rand random read realloc
realpath remove rename rewind rindex scanf select setenv signal sleep snprintf sprintf srand
srandom sscanf stderr stdin stdout stpcpy strcasecmp strcat strchr strcmp strcpy strcspn strdup
strerror strftime strlen strncat strncmp strncpy strndup strnlen strpbrk strrchr strspn strstr
strtod strtof strtok strtol strtold strtoll strtoul strtoull system time timespec timeval toascii
tolower toupper uint ulong ushort valloc vfprintf vprintf vsnprintf vsprintf wcstombs wctomb write
"""
# What avr-libc and Arduino.h add, less the registers that differ from chip to chip.
_FIRMWARE = """
ADC AVR BIN CHANGE DEC DEFAULT DEG_TO_RAD DISPLAY EEMEM EULER EXTERNAL F FALLING F_CPU HALF_PI HEX
HIGH INPUT INPUT_PULLUP INTERNAL ISR LED_BUILTIN LOW LSBFIRST MISO MOSI MSBFIRST OCT OUTPUT PI
PROGMEM PSTR Print RAD_TO_DEG RISING SCK SCL SDA SERIAL SIGNAL SP SREG SS Serial Stream String
TWO_PI analogRead analogReference analogWrite attachInterrupt bit bitClear bitRead bitSet bitToggle
bitWrite boolean byte cli constrain daylight_seconds degrees delay delayMicroseconds
detachInterrupt digitalRead digitalWrite dtostre dtostrf equation_of_time highByte init initVariant
interrupts itoa loop lowByte ltoa makeWord map max micros millis min month_length moon_phase
noInterrupts noTone pinMode pulseIn pulseInLong radians randomSeed reti sei set_position set_zone
setup shiftIn shiftOut solar_declination solar_noon sq square squaref sun_rise sun_set system_tick
tone ultoa utoa week_of_month week_of_year word yield
"""
_C_RESERVED = re.compile(
    "|".join(
        [
            *_C_KEYWORDS.split(),
            *_C_LIBRARY.split(),
            *_FIRMWARE.split(),
            r"(PORT|PIN|DDR)[A-L]\d?|P[A-L]\d|(A|ADC|INT)\d\d?|B[01]{1,8}|TIMER\d[A-D]?",
            r"pgm_\w+|(mem|str)[a-z]+_PF?|(FLT|L?DBL)_[A-Z_\d]+",
            rf"c?({'|'.join(_C_MATHEMATICS.split())})(f|l|f\d+x?)?(_r)?",
            r"(u?int\w*|float|double|size|ssize|wchar|ptrdiff|time|clock|div|off|key|id|mode)_t",
            r"M_(E|PI|LN|LOG|SQRT|1_|2_)\w*|(FP|HUGE|MATH|EXIT)_[A-Z_]+|SNAN\w*",
            r"[A-Z\d_]*(INT|PTR|SIZE|CHAR|RAND)[A-Z\d_]*_(MIN|MAX|WIDTH|C)",
        ]
    )
)
# The names that the exported Python itself relies on.
_PYTHON_RESERVED = ("np", "float", "range", "TypeError")
_LONGEST_SERIES_NAME = 40


def _identifier(stem: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", stem) if not unicodedata.combining(c))
    name = "_".join(re.findall("[A-Za-z0-9]+", "".join(letters)))
    return f"curve_{name}" if name[:1].isdigit() else name or "curve"


def c_name(stem: str) -> str:
    name = _identifier(stem)
    return f"curve_{name}" if _C_RESERVED.fullmatch(name) else name


def python_name(stem: str) -> str:
    name = _identifier(stem)
    return f"curve_{name}" if keyword.iskeyword(name) or name in _PYTHON_RESERVED else name


def css_name(stem: str) -> str:
    return _identifier(stem).replace("_", "-")


def series_stems(stem: str, names: Sequence[str]) -> list[str]:
    """Such as pump_1450_rpm or cell_minus_10_C. No two are alike, not even in capitals."""
    stems, taken = [], set()
    for name in names:
        signed = re.sub(r"(?<!\w)[-−](?=\.?\d)", " minus ", name[:_LONGEST_SERIES_NAME])
        plain = unique = _identifier(f"{stem} {signed}")
        number = 1
        while unique.upper() in taken:
            number += 1
            unique = f"{plain}_{number}"
        taken.add(unique.upper())
        stems.append(unique)
    return stems


def renaming_notes(stem: str, name: str) -> tuple[str, ...]:
    """A note, unless the name is the file's own but for its punctuation."""
    if name == re.sub("[-. ]", "_", stem):
        return ()
    return (f"The function is named {name}, since the file's name cannot be used for it.",)

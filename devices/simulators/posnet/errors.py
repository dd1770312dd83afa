"""The two ways a Posnet says no: an `ERR` frame, or an error number after the command's name."""

from enum import IntEnum

from devices.simulators.core import Reason


class Fault(IntEnum):
    """What is wrong with a frame."""

    UNKNOWN_COMMAND = 1
    MISSING_FIELD = 2
    CONVERSION = 3
    TOKEN = 4
    CHECKSUM = 5
    EMPTY_FIELD = 6
    COMMAND_LENGTH = 7
    TOKEN_LENGTH = 8
    CHECKSUM_LENGTH = 9
    FIELD_LENGTH = 10
    BUFFER_FULL = 11
    NOT_IMMEDIATE = 12
    TOKEN_NOT_FOUND = 13
    QUEUE_FULL = 14
    SYNTAX = 15


class Error(IntEnum):
    """Why a well-formed command is not run."""

    ABANDONED = 30
    ZERO_REPORT = 382
    REPORT_DUE = 383
    NO_RECORD = 384
    WRONG_VALUE = 400
    CODE_USED = 482
    WRONG_CODE = 485
    DRAWER_OVERFLOW = 502
    NO_CASH = 503
    SETTING = 713
    CONTRAST = 714
    BRIGHTNESS = 715
    BACKLIGHT_DELAY = 716
    LINE_TOO_LONG = 717
    DISPLAY = 739
    DISPLAY_HAS_NO_DELAY = 740
    MEMORY_FULL = 1018
    RECEIPT_OVERFLOW = 1950
    PAYMENTS_OVERFLOW = 1952
    ALREADY_PAID = 1953
    CHANGES_OVERFLOW = 1955
    CONTAINERS_OVERFLOW = 1958
    CONTAINER_VOID = 1959
    CHANGE_TOO_BIG = 1961
    ZERO_PAYMENT = 1962
    BASE_TOO_BIG = 1980
    ADJUSTED_OVERFLOW = 1981
    NO_BASE = 1983
    ZERO_DISCOUNT = 1984
    NOTHING_LEFT = 1985
    VOID_NOT_ALLOWED = 1990
    DISCOUNT_NOT_ALLOWED = 1991
    VAT_FIELD = 2000
    NO_HEADER = 2002
    NO_TRANSACTION = 2005
    PRICE = 2006
    QUANTITY = 2007
    LINE_TOTAL = 2008
    ZERO_LINE = 2009
    DAY_OVERFLOW = 2010
    CLOCK_ALREADY_SET = 2021
    OTHER_DATE = 2022
    OVER_AN_HOUR = 2023
    IMPOSSIBLE_DATE = 2024
    BEFORE_LAST_RECORD = 2025
    TOO_MANY_RATE_CHANGES = 2027
    SAME_RATES = 2028
    RATE = 2029
    NO_ACTIVE_RATE = 2030
    TAX_NUMBER = 2031
    FISCALISED = 2033
    NOT_FISCALISED = 2034
    DAY_NOT_CLOSED = 2035
    READ_ONLY = 2036
    IN_TRANSACTION = 2038
    CURRENCY_OVERFLOW = 2040
    ZERO_RECEIPT = 2041
    MONTH_NOT_OVER = 2044
    STARTS_IN_FUTURE = 2045
    ENDS_BEFORE_FISCALISATION = 2046
    REPORT_NUMBER_ZERO = 2047
    NUMBERS_REVERSED = 2048
    REPORT_NUMBER_TOO_BIG = 2049
    DATES_REVERSED = 2050
    TEXT_MEMORY_FULL = 2051
    TOO_MANY_LINES = 2052
    NOT_COVERED = 2054
    LINE = 2055
    EMPTY_TEXT = 2056
    FORMATTING = 2057
    LINE_COUNT = 2058
    WRONG_STATE = 2060
    PRINTOUT_OPEN = 2062
    PARAMETER = 2063
    NO_PRINTOUT = 2064
    INSPECTION_DATE = 2070
    GOODS_FULL = 2101
    RATE_INACTIVE = 2102
    NO_SUCH_RATE = 2103
    NAME = 2104
    NAME_BLOCKED = 2106
    FORM = 2501
    FORM_LINE = 2502
    FORM_HEADER = 2503
    FORM_PARAMETERS = 2504
    FORM_NOT_STARTED = 2505
    FORM_STARTED = 2506
    FORM_COMMAND = 2507
    CHECK_STARTED = 2521
    CHECK_NOT_STARTED = 2522
    CHECK_RATE = 2523
    COPIES = 2532
    NO_INVOICE_NUMBER = 2533
    NO_DISCOUNT_VALUE = 2600
    DISCOUNT_RANGE = 2601
    VAT_GROUP = 2701
    FOOTER_LINE = 2702
    FOOTER_FULL = 2703
    PAYMENT_TYPE = 2705
    NO_SERVICE = 2710
    DISCOUNT_DIFFERS = 2801
    LINE_DIFFERS = 2802
    CONTAINER_DIFFERS = 2803
    CURRENCY_DIFFERS = 2804
    TOTAL_DIFFERS = 2805
    ISSUED_DIFFERS = 2806
    RETURNED_DIFFERS = 2807
    PAYMENTS_DIFFER = 2808
    CHANGE_DIFFERS = 2809
    VOID_QUANTITY = 2851
    VOID_AMOUNT = 2852
    CURRENCY_CHANGED_TWICE = 3051
    SAME_CURRENCY = 3052
    CURRENCY_NAME = 3053
    CURRENCY_CHANGE_DUE = 3054
    EXCHANGE_RATE = 3055


CORE_ERRORS = {
    Reason.DOCUMENT_OPEN: Error.IN_TRANSACTION,
    Reason.NO_DOCUMENT: Error.NO_TRANSACTION,
    Reason.PAYMENT_BEGUN: Error.WRONG_STATE,
    Reason.ALREADY_PAID: Error.ALREADY_PAID,
    Reason.NOT_PAID: Error.NOT_COVERED,
    Reason.GROUP_DISABLED: Error.VAT_FIELD,
    Reason.NEGATIVE_TOTAL: Error.VOID_AMOUNT,
    Reason.NO_CASH: Error.NO_CASH,
    Reason.DAY_NOT_CLOSED: Error.DAY_NOT_CLOSED,
    Reason.DAY_OVERDUE: Error.REPORT_DUE,
    Reason.MEMORY_FULL: Error.MEMORY_FULL,
    Reason.WRONG_PASSWORD: Error.WRONG_CODE,
    Reason.CLOCK_BEFORE_LAST_RECORD: Error.BEFORE_LAST_RECORD,
}


class BadFrame(Exception):
    def __init__(self, fault: Fault, field: str = "") -> None:
        super().__init__(fault.name)
        self.fault = fault
        self.field = field


class Refused(Exception):
    def __init__(self, error: Error) -> None:
        super().__init__(error.name)
        self.error = error


def require(condition: object, error: Error) -> None:
    if not condition:
        raise Refused(error)


def verify(sent: int | None, own: int, error: Error) -> None:
    """The host may send its own figure for the device to compare."""
    require(sent is None or sent == own, error)

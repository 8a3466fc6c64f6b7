//! Every built-in constant and function of EXPRESS.

use super::{assert_each, assert_false, assert_true, assert_unknown};

#[test]
fn of_numbers() {
    assert_true(
        "(ABS(-3) = 3) AND (ABS(-2.5) = 2.5) AND ('INTEGER' IN TYPEOF(ABS(-3)))
        near(SIN(PI / 6), 0.5) AND near(COS(PI / 3), 0.5) AND near(TAN(PI / 4), 1)
        near(ASIN(0.5), PI / 6) AND near(ACOS(0.5), PI / 3)
        near(ATAN(1, 1), PI / 4) AND near(ATAN(1, -1), -PI / 4)
        near(ATAN(2, 0), PI / 2) AND near(ATAN(-2, 0), -PI / 2)
        near(EXP(1), CONST_E) AND near(LOG(CONST_E ** 2), 2)
        near(LOG2(8), 3) AND near(LOG10(1000), 3)
        SQRT(6.25) = 2.5
        ODD(3) AND ODD(-3) AND NOT ODD(0)
        NOT EXISTS(SQRT(?)) AND NOT EXISTS(ABS(?)) AND NOT EXISTS(ATAN(1, ?))",
    );
    assert_unknown("ODD(?)");
    assert_each(
        "",
        "leaves its domain",
        "SQRT(-1) = 0 \n LOG(0) = 0 \n ACOS(2) = 0 \n ATAN(0, 0) = 0",
    );
}

#[test]
fn of_strings() {
    assert_true(
        r#"(LENGTH('') = 0) AND (LENGTH("000000E9000000E9") = 2) AND (BLENGTH(%00101) = 5)
        (VALUE('20') = 20) AND ('INTEGER' IN TYPEOF(VALUE('20'))) AND (VALUE('-1.5E2') = -150)
        NOT EXISTS(VALUE('abc')) AND NOT EXISTS(VALUE('inf')) AND NOT EXISTS(VALUE(''))
        FORMAT(10, '+7I') = '    +10'
        FORMAT(10, '+07I') = '+000010'
        FORMAT(32.777, '6I') = '    33'
        FORMAT(123.456789, '8.2F') = '  123.46'
        FORMAT(123.456789, '8.2E') = ' 1.23E+02'
        FORMAT(-0.05, '9.1E') = ' -5.0E-02'
        FORMAT(10, '') = '     10'
        FORMAT(10, '##.##') = '10.00'
        FORMAT(7123.456, '###,###.##') = '  7,123.46'
        FORMAT(7123.456, '###.###,##') = '  7.123,46'
        (FORMAT(-10, '(###)') = '( 10)') AND (FORMAT(10, '(###)') = '  10 ')"#,
    );
    assert_each("", "malformed", "FORMAT(1, '7Q') = '' \n FORMAT(1, '99999999999I') = ''");
}

#[test]
fn of_aggregates() {
    assert_true(
        "(SIZEOF(trail[1].stops) = 3) AND (SIZEOF([]) = 0) AND NOT EXISTS(SIZEOF(?))
        (LOINDEX(trail[1].stops) = 1) AND (HIINDEX(trail[1].stops) = 3)
        (LOBOUND(trail[1].stops) = 1) AND (HIBOUND(trail[1].stops) = 9)
        (LOINDEX(from_zero([7, 8, 9])) = 0) AND (HIINDEX(from_zero([7, 8, 9])) = 2)
        (LOBOUND(from_zero([7, 8, 9])) = 0) AND (HIBOUND(from_zero([7, 8, 9])) = 2)
        (LOBOUND(as_set([1])) = 0) AND NOT EXISTS(HIBOUND(as_set([1])))
        VALUE_IN(trail[1].stops, spot[2])
        VALUE_UNIQUE([1, 2, 3]) AND VALUE_UNIQUE([spot[1], spot[3]])",
    );
    assert_false("VALUE_IN([1, 2], 3) \n VALUE_UNIQUE([1, 2, 1.]) \n VALUE_UNIQUE(spot)");
    assert_unknown(
        "VALUE_IN([1], ?) \n VALUE_IN([1, ?], 2) \n VALUE_UNIQUE(?) \n VALUE_UNIQUE([1, ?])",
    );
    assert_each("", "SIZEOF cannot take an integer", "SIZEOF(3) = 1");
}

#[test]
fn exists_and_nvl() {
    assert_true(
        "EXISTS(0) AND EXISTS(UNKNOWN) AND EXISTS([]) AND NOT EXISTS(?) AND NOT EXISTS(trail[1].next)
        (NVL(1, 2) = 1) AND (NVL(?, 2) = 2) AND NOT EXISTS(NVL(?, ?))",
    );
}

#[test]
fn type_of() {
    assert_true(
        "TYPEOF(1) = ['INTEGER', 'REAL', 'NUMBER']
        TYPEOF(1.) = ['REAL', 'NUMBER']
        (TYPEOF(TRUE) = ['BOOLEAN', 'LOGICAL']) AND (TYPEOF(UNKNOWN) = ['LOGICAL'])
        (TYPEOF('a') = ['STRING']) AND (TYPEOF(%1) = ['BINARY'])
        (TYPEOF(trail[1].stops) = ['LIST']) AND (TYPEOF(spot) = ['SET'])
        TYPEOF(?) = []
        TYPEOF(trail[1]) = ['S.TRAIL']
        TYPEOF(spot[3]) = ['S.SPOT', 'S.PEAK', 'S.CAMP', 'S.READING', 'S.ANYTHING']
        TYPEOF(peak[1].height) = ['S.GAP', 'S.SPAN', 'S.READING', 'S.ANYTHING', 'REAL', 'NUMBER']
        TYPEOF(trail[1].grade) = ['S.SIZE', 'S.ANYTHING']",
    );
}

#[test]
fn used_in_and_roles_of() {
    assert_true(
        "USEDIN(spot[1], 'S.TRAIL.STOPS') :=: [trail[1], trail[2]]
        USEDIN(trail[2], 'S.' + 'TRAIL.NEXT') :=: [trail[2]]
        USEDIN(spot[1], 'S.TRAIL.NEXT') = []
        USEDIN(spot[1], 'OTHER.TRAIL.STOPS') = []
        SIZEOF(USEDIN(spot[3], '')) = 1
        (USEDIN(trail[1], '') = []) AND (USEDIN(origin, '') = [])
        NOT EXISTS(USEDIN(?, ''))
        ROLESOF(spot[1]) = ['S.TRAIL.STOPS']
        (ROLESOF(trail[3]) = ['S.TRAIL.NEXT']) AND (ROLESOF(trail[1]) = [])",
    );
}

#[test]
fn a_mistake_of_the_schema_matters_only_where_it_is_reached() {
    assert_each(
        "",
        "of the schema)",
        "nothing = 1 \n nothing(1) = 1 \n SIZEOF() = 1 \n near(1) \n spot(1) = origin \n SELF = 1",
    );
    assert_true("TRUE OR (nothing = 1)");
}

package values

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

// passing returns the cells that pass a test, in a file with the one column, and any warnings.
func passing(column, test string, cells []string) ([]string, error) {
	f, err := NewFilter([]string{test})
	if err != nil {
		return nil, err
	}
	has := func(name string) bool { return name == column }
	err = f.Place(has, func(name string) (int, error) {
		if !has(name) {
			return 0, errors.New("no column " + name)
		}
		return 0, nil
	}, func(int) Notation { return Notation{} })
	if err != nil {
		return nil, err
	}
	for _, cell := range cells {
		f.See(func(int) string { return cell })
	}
	passed := []string{}
	for _, cell := range cells {
		if ok, err := f.Passes(func(int) string { return cell }); err != nil {
			return nil, err
		} else if ok {
			passed = append(passed, cell)
		}
	}
	if len(f.Warnings()) > 0 {
		passed = append(passed, "warning")
	}
	return passed, f.Err()
}

func TestWhere(t *testing.T) {
	for _, c := range [][4]string{
		{"c", "c>100", "1,200|99.5|n/a||101", "[1,200 101]"},
		{"c", "c>100", "1,200|50", "error: --decimal"},
		{"c", "c>0", "1,200|-5", "[1,200]"}, // Either notation gives this.
		{"c", "c <= 11.608", "11,608|11,7|5", "[11,608 5]"},
		{"c", "c==2", "2|2.0|02|two", "[2 2.0 02]"},
		{"c", "c=9007199254740993", "9007199254740992|9007199254740993", "[9007199254740993]"},
		{"c", "c>5", "6|many", `error: "many" in column "c" is no number`},
		{"c", "c>5Ma", "6", "error: no number or date"},
		{"c", "c<m", "a|z", "[a]"},
		{"c", "c<>a", "a|b|", "[b ]"},
		{"c", "c!=A", "a", "[a warning]"},
		{"c", `c in Greece, "Korea, South"`, "Greece|Korea|Korea, South", "[Greece Korea, South]"},
		{"c", "c IN ('a','B')", "a|b", "[a warning]"},
		{"c", "c not in 1,2", "1|2.0|3", "[3]"},
		{"c", "c ~ MN1*", "MN1|MN12|MN2|xMN1", "[MN1 MN12]"},
		{"c", "c !~ C?", "C1|C12", "[C12]"},
		{"c", "c = made in Italy", "made in Italy|Italy", "[made in Italy]"},
		{"Price in EUR", "Price in EUR>5", "5|6", "[6]"},
		{"c", "c>=2024-03-01", "29/02/2024|01/03/2024", "[01/03/2024]"},
		{"c", "c<=2024-03", "2024-03-31 23:00|2024-04-01", "[2024-03-31 23:00]"},
		{"c", "c>2024-01-15", "01/02/2024", "error: --date-order"},
		{"c", "c<12:00", "9:30|1:00 PM", "[9:30]"},
		{"c", "c:weekday in Saturday,Sunday", "2024-03-29|2024-03-30|2024-03-31", "[2024-03-30 2024-03-31]"},
		{"c", "c:hour>=9", "08:59|09:00", "[09:00]"},
		{"c", "c:weekday>Monday", "2024-03-29", "error: cannot order"},
		{"c", "c", "1", "error: is no test"},
		{"c", "d=1", "1", "error: no column d"},
	} {
		if got := outcome(passing(c[0], c[1], strings.Split(c[2], "|"))); !agrees(got, c[3]) {
			t.Errorf("%s on %s: got %s, want %s", c[1], c[2], got, c[3])
		}
	}
}

// FuzzWhere checks that a test and its opposite never agree.
func FuzzWhere(f *testing.F) {
	for _, seed := range [][2]string{{"1,200", "1.2"}, {"2024-03", "1/3/24"}, {`a,"b"`, "b"}, {"MN*", "MN1"}, {"c not in ~", ""}, {"'", "9:00"}} {
		f.Add(seed[0], seed[1])
	}
	f.Fuzz(func(t *testing.T, value, cell string) {
		cell = Clean(cell)
		_, _ = passing("c", value, []string{cell})
		for _, ops := range [][2]string{{"= ", "!= "}, {" in ", " not in "}, {" ~ ", " !~ "}, {"< ", ">= "}, {"> ", "<= "}} {
			yes, errYes := passing("c", "c"+ops[0]+value, []string{cell})
			no, errNo := passing("c", "c"+ops[1]+value, []string{cell})
			if errYes == nil && errNo == nil && cell != "warning" && !IsBlank(cell) && slices.Contains(yes, cell) == slices.Contains(no, cell) {
				t.Errorf("%q: %q and %q agree on %q", value, ops[0], ops[1], cell)
			}
		}
	})
}

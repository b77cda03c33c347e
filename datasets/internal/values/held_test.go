package values

import (
	"strings"
	"testing"
	"time"
)

// hold reads a cell for each transaction, through a column such as "c:weekday".
func hold(name string, n Notation, cells ...string) ([]string, error) {
	column, err := ParseColumn(name, func(name string) bool { return name == "c" })
	if err != nil {
		return nil, err
	}
	h := NewHeld(column, n, func(cell string) bool { return cell == "unknown" })
	for i, cell := range cells {
		for row := range strings.SplitSeq(cell, "&") {
			h.Add(i, []byte(row))
		}
	}
	distinct, of, err := h.Finish(len(cells), nil)
	var all []string
	for _, at := range of {
		all = append(all, distinct[at])
	}
	return all, err
}

func TestHeldColumns(t *testing.T) {
	for _, c := range []struct {
		column, cells string // & joins the rows of one transaction
		notation      Notation
		want          string
	}{
		{column: "c", cells: " east|west&west|&east|unknown", want: "[east west east ]"},
		{column: "c", cells: "east|east&west", want: `error: number 2 has both "east" and "west"`},
		{column: "c:weekday", cells: "2024-03-30|31 March 2024|Apr 1st, 2024|2-Apr-24|3. Mai 2024|n/a", want: "[Saturday Sunday Monday Tuesday Friday ]"},
		{column: "c:Weekend", cells: "2024-03-29T23:59:59-08:00|2024-03-30 00:00:00 UTC", want: "[weekday weekend]"},
		{column: "c:hour", cells: "9:05|12:00 AM|12:30 pm|1/2/24 1:00:00 PM|23:59:59.999", want: "[09 00 12 13 23]"},
		{column: "c:day", cells: "2024-03-30 09:00&2024-03-30 09:01|20240331|1711929600", want: "[2024-03-30 2024-03-31 2024-04-01]"},
		{column: "c:month", cells: "01/02/2024|13/02/2024", want: "[2024-02 2024-02]"},
		{column: "c:month", cells: "01/02/2024|02/13/2024", want: "[2024-01 2024-02]"},
		{column: "c:month", cells: "01.02.2024|2024-05|March 2024", want: "[2024-02 2024-05 2024-03]"},
		{column: "c:month", cells: "01/02/2024", want: "error: --date-order dmy or --date-order mdy"},
		{column: "c:month", cells: "01/02/2024", notation: Notation{DateOrder: "mdy"}, want: "[2024-01]"},
		{column: "c:month", cells: "13/01/2024|01/13/2024|01/02/2024", want: "error: write them all alike"},
		{column: "c:year", cells: "01/02/2024|1/2/69|1/2/68|1999", want: "[2024 1969 2068 1999]"},
		{column: "c:day", cells: "2023-02-29", want: "error: is no date"},
		{column: "c:weekday", cells: "2024-03", want: "error: does not tell the weekday"},
		{column: "c:hour", cells: "2024-03-30", want: "error: does not tell the hour"},
		{column: "c:2", cells: "0|1.9|2|-0.1|11.6", want: "[0..2 0..2 2..4 -2..0 10..12]"},
		{column: "c:0.1", cells: "0.3|0.7", want: "[0.3..0.4 0.7..0.8]"},
		{column: "c:2", cells: "old", want: "error: is no number"},
		{column: "c:0", cells: "1", want: "error: a width above 0"},
		{column: "c:week", cells: "1", want: "error: weekday, weekend"},
	} {
		if got := outcome(hold(c.column, c.notation, strings.Split(c.cells, "|")...)); !agrees(got, c.want) {
			t.Errorf("%s of %s: got %s, want %s", c.column, c.cells, got, c.want)
		}
	}
}

func TestWhatIsNoDate(t *testing.T) {
	for _, cell := range []string{"", "May", "1 2 24", "1,234.50", "12", "1:2", "25:00", "13:00 pm", "2024-13-01", "1.2.3", "MN 9", "10.1.2.2024"} {
		if IsDate(cell) {
			t.Errorf("%q is taken for a date", cell)
		}
	}
}

func FuzzDate(f *testing.F) {
	for i, seed := range []string{"2024-03-30T09:00:00.5+01:00", "1/2/24 1:00 PM", "3. Mai 2024", "Sat, 30 Mar 2024", "24:00", "20240331", ":"} {
		f.Add(seed, uint32(i)*600_000_007)
	}
	f.Fuzz(func(t *testing.T, cell string, seconds uint32) {
		if d := parseStamp(cell); d.ok() && (!d.as[0].exists() || !d.as[1].exists()) {
			t.Errorf("%q is read as %v", cell, d.as)
		}
		at := time.Unix(int64(seconds), 0).UTC()
		for layout, order := range map[string]string{
			time.RFC3339: "", time.DateTime: "", time.RFC1123: "", time.RFC1123Z: "", "January 2, 2006 at 3:04pm": "", "2006/1/2 15:04": "",
			"02.01.2006 15:04": "", "1/2/2006 3:04:05 PM": "mdy", "02-01-2006 15:04": "dmy",
		} {
			for part, want := range map[string]string{"c:day": time.DateOnly, "c:weekday": "Monday", "c:hour": "15"} {
				if got, err := hold(part, Notation{DateOrder: order}, at.Format(layout)); err != nil || got[0] != at.Format(want) {
					t.Errorf("%s of %q is %v, %v", part, at.Format(layout), got, err)
				}
			}
		}
	})
}

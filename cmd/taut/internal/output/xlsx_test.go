package output

import (
	"errors"
	"io"
	"testing"
)

func TestFullSheetIsAnError(t *testing.T) {
	b, err := newWorkbook(Target{Writer: io.Discard}, Table{Title: "rules", Columns: []Column{{Name: "count", Kind: Int}}})
	if err != nil {
		t.Fatal(err)
	}
	defer b.discard()
	b.(*workbook).rows = MaxSheetRows // The header, and all rows but one.
	if last, over := b.add(make([]Cell, 1)), b.add(make([]Cell, 1)); last != nil || !errors.Is(over, ErrTooManyRows) {
		t.Errorf("the last row gave %v, and the next %v", last, over)
	}
}

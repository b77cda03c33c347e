package report

import "io"

// An Entry is one job on the index page of a batch.
type Entry struct {
	Input, Group, Support, Confidence, Rules, Result, Error string
}

// An Index is the front page of a batch.
type Index struct {
	Entries []Entry
}

// WriteIndex writes a page that links to the reports of a batch.
func WriteIndex(w io.Writer, index *Index) error {
	return render(w, "index.html", view{Index: index})
}

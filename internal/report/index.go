package report

import "io"

// An Entry is one job on the index page of a batch.
type Entry struct {
	Dataset, Support, Confidence string
	Transactions, Rows           string
	Result, Error, Warnings      string
}

// A Lead is what differs between the datasets of a batch.
type Lead struct {
	Text    string       `json:"text"`
	Notices []string     `json:"notices"`
	Rows    []Difference `json:"rows"`
}

// A Difference is a rule with its confidence in one dataset, and in the others.
type Difference struct {
	Rule      string `json:"rule"`
	Group     string `json:"group"`
	Verdict   string `json:"verdict"` // of a test, if there was one
	Here      string `json:"here"`
	Elsewhere string `json:"elsewhere"`
}

// An Index is the front page of a batch.
type Index struct {
	Input   string // if there is only one
	Lead    Lead
	Entries []Entry
	Files   []string // that span the jobs
}

// WriteIndex writes a page that links to the reports of a batch.
func WriteIndex(w io.Writer, index *Index) error {
	return render(w, "index.html", view{Index: index})
}

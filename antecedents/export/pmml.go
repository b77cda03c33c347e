package export

import (
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/words"
)

// These types are the part of PMML 4.4 that an AssociationModel needs.

type pmmlDocument struct {
	XMLName xml.Name `xml:"http://www.dmg.org/PMML-4_4 PMML"`
	Version string   `xml:"version,attr"`
	Header  struct {
		Description string `xml:"description,attr"`
		Application struct {
			Name    string `xml:"name,attr"`
			Version string `xml:"version,attr"`
		}
	}
	Fields []pmmlField `xml:"DataDictionary>DataField"`
	Model  pmmlModel   `xml:"AssociationModel"`
}

type pmmlField struct {
	Name     string `xml:"name,attr"`
	Optype   string `xml:"optype,attr,omitempty"`
	DataType string `xml:"dataType,attr,omitempty"`
	Usage    string `xml:"usageType,attr,omitempty"`
}

type pmmlModel struct {
	Function      string        `xml:"functionName,attr"`
	Transactions  int           `xml:"numberOfTransactions,attr"`
	MinSupport    string        `xml:"minimumSupport,attr"`
	MinConfidence string        `xml:"minimumConfidence,attr"`
	NumItems      int           `xml:"numberOfItems,attr"`
	NumItemsets   int           `xml:"numberOfItemsets,attr"`
	NumRules      int           `xml:"numberOfRules,attr"`
	Fields        []pmmlField   `xml:"MiningSchema>MiningField"`
	Items         []pmmlItem    `xml:"Item"`
	Itemsets      []pmmlItemset `xml:"Itemset"`
	Rules         []pmmlRule    `xml:"AssociationRule"`
}

type pmmlItem struct {
	ID    int    `xml:"id,attr"`
	Value string `xml:"value,attr"`
}

type pmmlItemset struct {
	ID      int       `xml:"id,attr"`
	Support string    `xml:"support,attr"`
	Size    int       `xml:"numberOfItems,attr"`
	Items   []pmmlRef `xml:"ItemRef"`
}

type pmmlRef struct {
	Item int `xml:"itemRef,attr"`
}

type pmmlRule struct {
	ID         int    `xml:"id,attr"`
	Antecedent int    `xml:"antecedent,attr"`
	Consequent int    `xml:"consequent,attr"`
	Support    string `xml:"support,attr"`
	Confidence string `xml:"confidence,attr"`
	Lift       string `xml:"lift,attr"`
}

func writePMML(ctx context.Context, w io.Writer, t *table.Table, from Origin) error {
	rows, err := t.Rows(ctx)
	if err != nil {
		return err
	}
	source, least := t.Source(), 0.0
	if source.Findings == nil {
		least = t.Query().Confidence.Float()
	} else { // A consumer would recommend the items of any other row.
		rows = slices.DeleteFunc(slices.Clone(rows), func(r table.Row) bool { return t.Finding(r).Kind == findings.Apart || !t.Finding(r).Passes })
	}
	decimal := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	share := func(count int) string { return decimal(min(float64(count)/float64(source.Transactions), 1)) }
	m := pmmlModel{
		Function: "associationRules", Transactions: source.Transactions, MinSupport: share(source.MinCount), MinConfidence: decimal(least),
		Fields: []pmmlField{{Name: "transaction", Usage: "group"}, {Name: "item", Usage: "active"}},
	}
	for item, name := range source.Dictionary {
		m.Items = append(m.Items, pmmlItem{item + 1, words.Printable(name)}) // XML has no way to write control characters.
	}
	ids := map[string]int{}
	itemset := func(items []datasets.Item, count int) int {
		key := fmt.Sprint(items)
		if ids[key] == 0 {
			set := pmmlItemset{ID: len(ids) + 1, Support: share(count), Size: len(items)}
			for _, item := range items {
				set.Items = append(set.Items, pmmlRef{int(item) + 1})
			}
			ids[key], m.Itemsets = set.ID, append(m.Itemsets, set)
		}
		return ids[key]
	}
	lift, _ := antecedents.ParseMeasure("lift")
	var scorer antecedents.Scorer
	for i, row := range rows {
		r := row.Rule
		m.Rules = append(m.Rules, pmmlRule{i + 1, itemset(r.Antecedent(), r.AntecedentCount()), itemset(r.Consequent(), scorer.ConsequentCount(r)),
			share(r.Count()), decimal(r.Confidence()), decimal(scorer.Score(r, &lift))})
	}
	m.NumItems, m.NumItemsets, m.NumRules = len(m.Items), len(m.Itemsets), len(m.Rules)
	doc := pmmlDocument{Version: "4.4", Model: m}
	doc.Fields = []pmmlField{{Name: "transaction", Optype: "categorical", DataType: "string"}, {Name: "item", Optype: "categorical", DataType: "string"}}
	doc.Header.Description = words.Printable(strings.Join(t.Summary(), " "))
	doc.Header.Application.Name, doc.Header.Application.Version = "taut", strings.TrimPrefix(from.Version, "taut ")
	text, err := xml.MarshalIndent(doc, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

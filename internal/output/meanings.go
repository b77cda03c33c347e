package output

// meanings explain the columns that bring no Meaning, by table and name.
var meanings = map[string]map[string]string{
	"itemsets": {
		"items":   "A set of items that occur together.",
		"count":   "How many transactions have them all.",
		"support": "The share of all transactions that have them all.",
	},
	"edges": {
		"from":       "A closed itemset: all that some transactions have in common.",
		"to":         "A larger closed itemset, with no other between the two.",
		"from_count": "How many transactions have the smaller set.",
		"to_count":   "How many transactions have the larger set.",
		"weight":     "The second count divided by the first; on the log scale, how many halvings that is.",
	},
	"info": {
		"transactions": "How many transactions were read.",
		"items":        "How many different items they have.",
		"occurrences":  "How many items they have in all.",
		"layout":       "How the file sets its transactions out.",
	},
	"explanation": {
		"role": "In the first row, whether the rule asked about holds, or which threshold it misses. The other rows are the rules that it follows from.",
	},
	"recommendations": {
		"basket":       "The place of the basket among the new ones, from 1.",
		"basket_items": "What the basket has already.",
		"item":         "What to offer it. The rest of the row is the rule that says so.",
		"basket_id":    "The basket's id in its own file.",
	},
	"sweep": {
		"confidence": "The least confidence asked of a rule.",
		"rules":      "How many rules the basis has at that confidence.",
		"fraction":   "The same confidence, exactly.",
	},
	"pairs": {
		"from":       "Where a tight pair starts. No step before it keeps within the bound.",
		"to":         "Where it ends. No step after it keeps within the bound.",
		"cost":       "The cost of the cheapest path between the two.",
		"from_items": "The items of the closed itemset at the start.",
		"from_count": "How many transactions have those.",
		"to_items":   "The items of the closed itemset at the end.",
		"to_count":   "How many transactions have those.",
	},
	"paths": {
		"path": "The vertices of a path that keeps within the bound, and would not if it went further at either end.",
		"cost": "The sum of its weights.",
	},
	"compare": {
		"bound":         "The greatest cost allowed.",
		"pairs":         "How many tight pairs there are at that bound.",
		"tightening_ms": "The median time, in milliseconds, of the algorithm of that name.",
		"paths_ms":      "The median time, in milliseconds, of the algorithm of that name.",
		"distances_ms":  "The median time, in milliseconds, of the algorithm of that name.",
		"weights_ms":    "The median time, in milliseconds, of the algorithm of that name.",
		"stopped":       "The algorithms that ran out of time.",
	},
}

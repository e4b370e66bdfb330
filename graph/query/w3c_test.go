package query_test

import (
	"encoding/xml"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/testkit"
)

// ask returns the rows of a query on a file, each as sorted "variable=term" words.
func ask(t *testing.T, file, text string) (solutions [][]string) {
	q, err := query.SPARQL(text)
	require.NoError(t, err)
	require.NoError(t,
		q.Run(t.Context(), pack(t, graphio.Source{Path: file}, k2tree.Triples), query.Options{}, func(terms []string) bool {
			var row []string
			for i, term := range terms {
				if term != "" {
					row = append(row, q.Columns()[i]+"="+term)
				}
			}
			solutions = append(solutions, slices.Sorted(slices.Values(row)))
			return true
		}))
	return solutions
}

func valueOf(binding string) string {
	_, term, _ := strings.Cut(binding, "=")
	return term
}

func TestW3C(t *testing.T) {
	const listing = `PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
PREFIX qt: <http://www.w3.org/2001/sw/DataAccess/tests/test-query#>
SELECT DISTINCT ?a ?b ?c { [ mf:action [ qt:query ?a ; qt:data|qt:graphData ?b ] ; mf:result ?c ] }`
	beyond := regexp.MustCompile(`(?i)order by|graph |values|!|\{\d|\{,|filter|count\(`)
	answered := 0
	for _, suite := range []string{"basic", "triple-match", "property-path"} {
		manifest := testkit.DataFile(t, "queries/w3c-sparql/"+suite+"/manifest.ttl")
		for _, row := range ask(t, manifest, listing) {
			file := func(i int) string {
				return filepath.Join(filepath.Dir(manifest), path.Base(strings.Trim(valueOf(row[i]), "<>")))
			}
			text, err := os.ReadFile(file(0))
			require.NoError(t, err)
			if _, err := query.SPARQL(string(text)); err != nil {
				assert.ErrorContains(t, err, "not supported: ", file(0))
				assert.Regexp(t, beyond, string(text))
				continue
			}
			answered++
			assert.ElementsMatch(t, expected(t, file(2)), ask(t, file(1), string(text)), file(0))
		}
	}
	assert.GreaterOrEqual(t, answered, 50)
}

func expected(t *testing.T, file string) (solutions [][]string) {
	if strings.HasSuffix(file, ".srx") {
		return expectedInXML(t, file)
	}
	bySolution := map[string][]string{}
	for _, row := range ask(t, file, `PREFIX : <http://www.w3.org/2001/sw/DataAccess/tests/result-set#> SELECT * { ?a `+
		`:binding [ :variable ?b ; :value ?c ] }`) {
		bySolution[row[0]] = append(bySolution[row[0]], strings.Trim(valueOf(row[1]), `"`)+"="+valueOf(row[2]))
	}
	for _, row := range bySolution {
		solutions = append(solutions, slices.Sorted(slices.Values(row)))
	}
	return solutions
}

func expectedInXML(t *testing.T, file string) (solutions [][]string) {
	var doc struct {
		IsTrue  bool `xml:"boolean"`
		Results []struct {
			Bindings []struct {
				Name    string `xml:"name,attr"`
				URI     string `xml:"uri"`
				Literal struct {
					Text string `xml:",chardata"`
					Type string `xml:"datatype,attr"`
				} `xml:"literal"`
			} `xml:"binding"`
		} `xml:"results>result"`
	}
	data, err := os.ReadFile(file)
	require.NoError(t, err)
	require.NoError(t, xml.Unmarshal(data, &doc))
	if doc.IsTrue {
		return [][]string{nil}
	}
	for _, result := range doc.Results {
		var row []string
		for _, b := range result.Bindings {
			term := strconv.Quote(b.Literal.Text)
			if b.URI != "" {
				term = "<" + b.URI + ">"
			} else if b.Literal.Type != "" {
				term += "^^<" + b.Literal.Type + ">"
			}
			row = append(row, b.Name+"="+term)
		}
		solutions = append(solutions, slices.Sorted(slices.Values(row)))
	}
	return solutions
}

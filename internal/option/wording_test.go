package option

import (
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/testkit"
)

// A message with a slip in an option's name would show a field of Go to the user of a command.
func TestMessagesNameOptionsThatExist(t *testing.T) {
	advice := regexp.MustCompile(`\{([A-Z][a-zA-Z]*[a-z][a-zA-Z]*[^{}]*)\}`)
	onlyInGo := map[string]bool{"Columns": true, "Lists": true, "CountValues": true}
	for _, path := range testkit.SourceFiles(t) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		require.NoError(t, err)
		for node := range ast.Preorder(file) {
			literal, ok := node.(*ast.BasicLit)
			if !ok || !strings.HasPrefix(literal.Value, `"`) {
				continue
			}
			for _, match := range advice.FindAllStringSubmatch(literal.Value, -1) {
				for setting := range strings.FieldsSeq(match[1]) {
					field, _, _ := strings.Cut(setting, "=")
					assert.True(t, Lookup(field) != nil || onlyInGo[field], "%s: %s", path, match[0])
				}
			}
		}
	}
}

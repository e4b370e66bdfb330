package extract

import (
	"context"
	"io"
	"strconv"

	"github.com/scjoin/scjoin/graph/internal/xml"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// The keys of the labels are those that TinkerPop reads.
const graphMLStart = `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="labelV" for="node" attr.name="labelV" attr.type="string"/>
<key id="value" for="node" attr.name="value" attr.type="string"/>
<key id="labelE" for="edge" attr.name="labelE" attr.type="string"/>
<key id="weight" for="edge" attr.name="weight" attr.type="int"><default>1</default></key>
<graph edgedefault="directed">
`

// WriteGraphML runs the rules, and writes the graph with its types, values and weights.
func (r *Rules) WriteGraphML(ctx context.Context, w io.Writer) error {
	if w == nil {
		return fail.Nil("writer")
	}
	g := &graphML{w: w, blockSize: r.limits.Block, buf: []byte(graphMLStart)}
	if err := r.run(ctx, g); err != nil {
		return err
	}
	g.put("</graph>\n</graphml>\n", nil)
	return g.flush(0)
}

// A graphML keeps its first error.
type graphML struct {
	blockSize int
	w         io.Writer
	buf       []byte
	err       error
}

var escapes = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;"}

var isSpecial = func() (is [256]bool) {
	for c := range is {
		is[c] = escapes[c] != "" || xml.IsControl(byte(c))
	}
	return is
}()

// put adds some markup, and then a text.
func (g *graphML) put(markup string, text []byte) {
	g.buf = append(g.buf, markup...)
	from := 0
	for i, c := range text {
		if !isSpecial[c] {
			continue
		}
		if escapes[c] == "" && g.err == nil {
			g.err = fail.Errorf("GraphML cannot hold the control character in %s; a table or a .k2 file can",
				message.Excerpt(text))
		}
		g.buf = append(append(g.buf, text[from:i]...), escapes[c]...)
		from = i + 1
	}
	g.buf = append(g.buf, text[from:]...)
}

// flush writes the buffer if it has at least some bytes.
func (g *graphML) flush(least int) error {
	if len(g.buf) >= least && g.err == nil {
		_, g.err = g.w.Write(g.buf)
		g.buf = g.buf[:0]
	}
	return g.err
}

func (g *graphML) node(name, label, value []byte) error {
	g.put(`<node id="`, name)
	g.put(`"><data key="labelV">`, label)
	if len(value) > 0 {
		g.put(`</data><data key="value">`, value)
	}
	g.put("</data></node>\n", nil)
	return g.flush(g.blockSize)
}

func (g *graphML) edge(source, label, target []byte, weight int) error {
	g.put(`<edge source="`, source)
	g.put(`" target="`, target)
	g.put(`"><data key="labelE">`, label)
	if weight != 1 {
		g.put(`</data><data key="weight">`, nil)
		g.buf = strconv.AppendInt(g.buf, int64(weight), 10)
	}
	g.put("</data></edge>\n", nil)
	return g.flush(g.blockSize)
}

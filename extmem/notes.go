package extmem

import (
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/message"
)

// passOnNotes gives those about one of the sources.
func (c *call) passOnNotes(source int, notes []message.Text) {
	for _, note := range notes {
		if c.Note != nil {
			c.Note(fault.Note{Path: c.job.Names[source], Text: note})
		}
	}
}

// note gives one about the join.
func (c *call) note(format string, args ...any) {
	c.Note(fault.Note{Text: message.Of(format, args...)})
}

// weighElements passes on the notes about the elements of both sides, and returns any doubt.
func (c *call) weighElements(census disk.Census) error {
	notes, err := census.Weigh(disk.Inquiry{
		Question: c.job.Question, Sources: c.sources, IsSpellingGiven: c.Spelling != "",
	})
	for _, note := range notes {
		if c.Note != nil {
			c.Note(fault.Note{Text: note})
		}
	}
	return err
}

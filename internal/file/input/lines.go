package input

import "io"

// SkipLines passes over n lines.
func (in *Input) SkipLines(n int) error {
	for afterReturn := false; ; {
		c, err := in.ReadByte()
		switch {
		case err == io.EOF:
			return nil
		case err != nil:
			return err
		case c == '\n' && afterReturn:
		case n == 0:
			return in.UnreadByte()
		case c == '\n' || c == '\r':
			n--
		}
		afterReturn = c == '\r'
	}
}

// ReadLine appends the next line, without its end. After the last comes io.EOF.
func (in *Input) ReadLine(line []byte, limit int) ([]byte, error) {
	for len(line) <= limit {
		c, err := in.ReadByte()
		switch {
		case err == io.EOF && len(line) > 0 || c == '\n':
			return line, nil
		case err != nil:
			return nil, err
		case c != '\r':
			line = append(line, c)
		default:
			if next, _ := in.Peek(1); string(next) != "\n" && string(next) != "\r" {
				return line, nil
			}
		}
	}
	return nil, TooLong("line", limit)
}

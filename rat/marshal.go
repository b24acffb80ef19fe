// The checker never runs this file: it serves encoding/json and the like.

package rat

import (
	"strconv"
	"strings"
)

// MarshalText returns [Num.String]. In JSON a Num is therefore a string, such as
// "1/3", which no reader will round.
func (x Num) MarshalText() ([]byte, error) { return []byte(x.String()), nil }

// UnmarshalText sets x to the number that [Parse] reads. After an error x is unchanged.
func (x *Num) UnmarshalText(text []byte) error {
	parsed, err := Limits{}.Parse(text)
	if err != nil {
		return err
	}
	*x = parsed
	return nil
}

// UnmarshalJSON reads a JSON number, or a string that holds a number, exactly.
// As is usual in encoding/json, null leaves x unchanged.
func (x *Num) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	if len(data) == 0 || data[0] != '"' {
		return x.UnmarshalText(data)
	}
	// Of JSON's escapes, Go lacks only \/, which some writers put in a fraction.
	text, err := strconv.Unquote(strings.ReplaceAll(string(data), `\/`, "/"))
	if err != nil {
		return x.UnmarshalText(data) // for its message
	}
	return x.UnmarshalText([]byte(text))
}

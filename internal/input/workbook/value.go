package workbook

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// interpret sets the kind of a cell, and turns the library's raw value into its text.
func (b *book) interpret(c *Cell, m mark) error {
	switch {
	case b.lacksResult(m, c.Text):
		c.Kind, c.Text = Uncomputed, "#VALUE!"
	case m.kind == "s" && m.hasValue:
		if m.shared < 0 || m.shared >= len(b.file.SharedStrings.SI) {
			return errors.New("refers to no text")
		}
	case c.Text == "":
	case m.kind == "str":
		c.Text = unescape(c.Text)
	case m.kind == "e":
		c.Kind = Error
	case m.kind == "d":
		c.Kind = Date
	case m.kind == "b":
		c.Kind, c.Text = Boolean, truth(c.Text)
	case m.kind == "n" || m.kind == "":
		b.interpretNumber(c, m.style)
	}
	return nil
}

// lacksResult reports whether a cell has a formula that was never computed. A script that writes
// one stores nothing, or else 0 and a request to compute the workbook when it is opened.
func (b *book) lacksResult(m mark, value string) bool {
	switch {
	case !m.hasFormula:
		return false
	case b.recalculate:
		return value == "" || value == "0"
	}
	return value == "" && m.kind != "str"
}

func truth(value string) string {
	if value == "0" || value == "false" {
		return "FALSE"
	}
	return "TRUE"
}

// interpretNumber spells a float. Excel saves 17 digits, so it stands for the shortest decimal that reads back as it.
func (b *book) interpretNumber(c *Cell, style int) {
	x, err := strconv.ParseFloat(strings.TrimSpace(c.Text), 64)
	if err != nil {
		return // as a text, it is judged by whoever needs a number
	}
	if date, ok := b.date(x, style); ok {
		c.Kind, c.Text = Date, date
		return
	}
	const longest = 40
	c.Kind, c.Text = Number, strconv.FormatFloat(x, 'f', -1, 64)
	if len(c.Text) > longest {
		c.Text = strconv.FormatFloat(x, 'e', -1, 64)
	}
}

// date spells a number that is shown as a day of the calendar. Such a cell is never a quantity:
// a spreadsheet makes a date of 1/2, and stores the days since 1900.
func (b *book) date(x float64, style int) (text string, ok bool) {
	isDate, known := b.dateStyles[style]
	if !known {
		format, err := b.file.GetStyle(style)
		isDate = err == nil && showsDate(format)
		b.dateStyles[style] = isDate
	}
	if !isDate {
		return "", false
	}
	moment, err := excelize.ExcelDateToTime(x, b.from1904)
	if x == math.Trunc(x) {
		return moment.Format(time.DateOnly), err == nil
	}
	return moment.Format(time.RFC3339), err == nil
}

// dateFormats are the ranges of the built-in formats that show a day in some language (ECMA-376, 18.8.30).
var dateFormats = [][2]int{{14, 17}, {22, 22}, {27, 31}, {34, 36}, {50, 58}, {71, 74}, {77, 77}, {81, 81}}

// literals matches what a format shows besides the value: texts, padding, colours, and the fraction of a second.
var literals = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|s\.0+`) })

func showsDate(style *excelize.Style) bool {
	if style.CustomNumFmt != nil {
		code := literals().ReplaceAllString(strings.ToLower(*style.CustomNumFmt), "")
		hasDay := strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm")
		return hasDay && !strings.ContainsAny(code, "0#")
	}
	for _, ids := range dateFormats {
		if ids[0] <= style.NumFmt && style.NumFmt <= ids[1] {
			return true
		}
	}
	return false
}

// A text spells a UTF-16 code unit as _x000D_. The library undoes that, except in
// the result of a formula, and it drops a character that takes two units.
var (
	escape        = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[[:xdigit:]]{4}_`) })
	surrogatePair = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`_x[dD][89abAB][[:xdigit:]]{2}__x[dD][c-fC-F][[:xdigit:]]{2}_`)
	})
)

func codeUnit(escaped string) rune {
	unit, _ := strconv.ParseUint(escaped[2:6], 16, 16) // the pattern has matched
	return rune(unit)
}

func unescape(text string) string {
	return escape().ReplaceAllStringFunc(text, func(escaped string) string { return string(codeUnit(escaped)) })
}

func joinSurrogates(part []byte) []byte {
	if !bytes.Contains(part, []byte("__x")) {
		return part
	}
	return surrogatePair().ReplaceAllFunc(part, func(pair []byte) []byte {
		return []byte(string(utf16.DecodeRune(codeUnit(string(pair[:7])), codeUnit(string(pair[7:])))))
	})
}

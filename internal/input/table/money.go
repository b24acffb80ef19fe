package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// currencies are the names of currencies that have letters in them. Any single
// currency sign is known too. Other letters may be a unit or a factor, as in 5k.
var currencies = strings.Fields(`USD EUR GBP JPY CHF CAD AUD NZD CNY INR BRL MXN SEK NOK DKK PLN CZK HUF ZAR
	US$ CA$ AU$ NZ$ HK$ MX$ A$ C$ R$ S$ CN¥ kr kr. zł Kč Ft Fr. Rs Rs. 円 元`)

// cutCurrency takes the currency out of an amount such as -$5, $ (5) or 5,00 €.
func cutCurrency(text []byte) (amount []byte, currency string) {
	isName := func(c rune) bool { return unicode.IsLetter(c) || unicode.Is(unicode.Sc, c) }
	start := bytes.IndexFunc(text, isName)
	if start < 0 {
		return text, ""
	}
	end := len(text) - len(bytes.TrimLeftFunc(text[start:], isName))
	if end < len(text) && text[end] == '.' && slices.Contains(currencies, string(text[start:end+1])) {
		end++
	}
	currency = string(text[start:end])
	sign, size := utf8.DecodeRuneInString(currency)
	known := size == len(currency) && unicode.Is(unicode.Sc, sign) || slices.Contains(currencies, currency)

	before := bytes.TrimSpace(text[:start])
	after := bytes.TrimSpace(text[end:])
	const digits = "0123456789"
	if !known || bytes.ContainsAny(before, digits) && bytes.ContainsAny(after, digits) {
		return text, ""
	}
	return slices.Concat(before, after), currency
}

// isDash reports whether text is the dash that an accounting format shows for 0.
func isDash(text []byte) bool { return string(text) == "-" || string(text) == "—" }

// noteCurrency keeps the first two currencies of a table.
func (n *Numbers) noteCurrency(seen sample) {
	switch {
	case seen.text == "" || seen.text == n.currencies[0].text:
	case n.currencies[0].text == "":
		n.currencies[0] = seen
	case n.currencies[1].text == "":
		n.currencies[1] = seen
	}
}

func (n *Numbers) checkCurrencies() (line int, err error) {
	first, second := n.currencies[0], n.currencies[1]
	if second.text == "" {
		return 0, nil
	}
	return second.line, fmt.Errorf("this amount is in %s, and the one on line %d in %s: convert all to one currency",
		second.text, first.line, first.text)
}

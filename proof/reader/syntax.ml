(* Yojson reads more than JSON: comments, NaN, names without quotes, tuples, and any bytes in a
   string. This pass refuses all that, and bounds the nesting before Yojson recurses into it. *)

let fail (text : string) (i : int) (cause : string) : 'a =
  let count lines c = if c = '\n' then lines + 1 else lines in
  let line = String.fold_left count 1 (String.sub text 0 (min i (String.length text))) in
  Problem.unreadable "line %d: this is not valid JSON: %s" line cause

(* The byte at i, or -1 past the end. *)
let byte (text : string) (i : int) : int = if i < String.length text then Char.code text.[i] else -1

(* Each function from here on returns the position after what begins at i. *)

(* A character of several bytes, by the table of RFC 3629, section 4. *)
let wide_character (text : string) (i : int) : int =
  let within k low high = low <= byte text (i + k) && byte text (i + k) <= high in
  let tail k = within k 0x80 0xbf in
  match text.[i] with
  | '\xc2' .. '\xdf' when tail 1 -> i + 2
  | '\xe0' when within 1 0xa0 0xbf && tail 2 -> i + 3
  | '\xed' when within 1 0x80 0x9f && tail 2 -> i + 3
  | ('\xe1' .. '\xec' | '\xee' | '\xef') when tail 1 && tail 2 -> i + 3
  | '\xf0' when within 1 0x90 0xbf && tail 2 && tail 3 -> i + 4
  | '\xf1' .. '\xf3' when tail 1 && tail 2 && tail 3 -> i + 4
  | '\xf4' when within 1 0x80 0x8f && tail 2 && tail 3 -> i + 4
  | _ -> fail text i "the text is not UTF-8"

(* An escape. Yojson checks its spelling, but would take half of a surrogate pair. *)
let escape (text : string) (i : int) : int =
  let is_half i thirds =
    i + 6 <= String.length text
    && String.sub text i 2 = "\\u"
    && String.contains "dD" text.[i + 2]
    && String.contains thirds text.[i + 3]
  in
  let is_first i = is_half i "89abAB" in
  let is_second i = is_half i "cdefCDEF" in
  if is_first i && is_second (i + 6) then i + 8
  else if is_first i || is_second i then fail text i "an escape is half of a surrogate pair"
  else i + 2

let rec rest_of_string (text : string) (i : int) : int =
  if i >= String.length text then fail text i "the file is cut short"
  else
    match text.[i] with
    | '"' -> i + 1
    | '\\' -> rest_of_string text (escape text i)
    | '\x00' .. '\x1f' -> fail text i "a string has a control character"
    | '\x20' .. '\x7f' -> rest_of_string text (i + 1)
    | '\x80' .. '\xff' -> rest_of_string text (wide_character text i)

let word (text : string) (i : int) : int =
  let is_next w = i + String.length w <= String.length text && String.sub text i (String.length w) = w in
  match List.find_opt is_next [ "true"; "false"; "null" ] with
  | Some w -> i + String.length w
  | None -> fail text i (Printf.sprintf "%C cannot stand here" text.[i])

let check (limits : Problem.limits) (text : string) : unit =
  let rec scan i ~depth ~after_string =
    if depth > limits.nesting then
      Problem.over_limit ~flag:"--max-nesting" "brackets nest more than %d deep" limits.nesting;
    if i < String.length text then
      match text.[i] with
      | ' ' | '\t' | '\r' | '\n' -> scan (i + 1) ~depth ~after_string
      | '"' -> scan (rest_of_string text (i + 1)) ~depth ~after_string:true
      | ':' when not after_string -> fail text i "a name needs double quotes"
      | '{' | '[' -> scan (i + 1) ~depth:(depth + 1) ~after_string:false
      | '}' | ']' -> scan (i + 1) ~depth:(depth - 1) ~after_string:false
      | ':' | ',' | '0' .. '9' | '+' | '-' | '.' | 'e' | 'E' -> scan (i + 1) ~depth ~after_string:false
      | _ -> scan (word text i) ~depth ~after_string:false
  in
  scan 0 ~depth:0 ~after_string:false

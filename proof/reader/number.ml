(* Exact numbers, by the grammar of docs/models.md:

     number  = [sign] (decimal | integer ["/" integer])
     decimal = (digits ["." [digits]] | "." digits) [("e" | "E") [sign] digits]
     integer = digits | ("0x" | "0X") hexdigits *)

exception Malformed

let drop (n : int) (text : string) : string = String.sub text n (String.length text - n)

let cut (separator : char) (text : string) : string * string option =
  match String.index_opt text separator with
  | Some i -> (String.sub text 0 i, Some (drop (i + 1) text))
  | None -> (text, None)

(* Whether the text is negative, and the text without its sign. *)
let cut_sign (text : string) : bool * string =
  if text <> "" && (text.[0] = '-' || text.[0] = '+') then (text.[0] = '-', drop 1 text)
  else (false, text)

(* Zarith would also take a sign, underscores, or no digit at all. *)
let digits (limits : Problem.limits) ~(base : int) (text : string) : Z.t =
  let is_digit c = ('0' <= c && c <= '9') || (base = 16 && 'a' <= c && c <= 'f') in
  if String.length text > limits.digits then
    Problem.over_limit ~flag:"--max-digits" "a number has more than %d digits" limits.digits;
  let text = if base = 16 then drop (String.length "0x") text else text in
  if text = "" || not (String.for_all is_digit text) then raise Malformed;
  Z.of_string_base base text

let is_hexadecimal : string -> bool = String.starts_with ~prefix:"0x"

let integer (limits : Problem.limits) (text : string) : Z.t =
  digits limits ~base:(if is_hexadecimal text then 16 else 10) text

let exponent (limits : Problem.limits) (text : string) : int =
  let negative, text = cut_sign text in
  let size = digits limits ~base:10 text in
  if Z.gt size (Z.of_int limits.exponent) then
    Problem.over_limit ~flag:"--max-exponent" "a number has an exponent beyond ±%d" limits.exponent;
  if negative then -Z.to_int size else Z.to_int size

let decimal (limits : Problem.limits) (text : string) : Q.t =
  let mantissa, power = cut 'e' text in
  let power = Option.fold ~none:0 ~some:(exponent limits) power in
  let whole, fraction = cut '.' mantissa in
  let fraction = Option.value fraction ~default:"" in
  let n = digits limits ~base:10 (whole ^ fraction) in
  let shift = power - String.length fraction in
  let scale = Z.pow (Z.of_int 10) (abs shift) in
  if shift < 0 then Q.make n scale else Q.of_bigint (Z.mul n scale)

let unsigned (limits : Problem.limits) (text : string) : Q.t =
  match cut '/' text with
  | top, Some bottom ->
      let n = integer limits top in
      let d = integer limits bottom in
      if Z.sign d = 0 then raise Malformed;
      Q.make n d
  | _, None when is_hexadecimal text -> Q.of_bigint (integer limits text)
  | _, None -> decimal limits text

let parse (limits : Problem.limits) (text : string) : Q.t option =
  let negative, text = cut_sign (String.lowercase_ascii text) in
  match unsigned limits text with
  | x -> Some (if negative then Q.neg x else x)
  | exception Malformed -> None

(* n × 2^exponent, written out. The limit on exponents of 10 serves for those of 16. *)
let shifted (limits : Problem.limits) (n : Z.t) (exponent : int) : Q.t =
  if Z.sign n <> 0 && (abs exponent + 3) / 4 > limits.exponent then
    Problem.over_limit ~flag:"--max-exponent" "a number has a power of two beyond 16^±%d" limits.exponent;
  if Z.sign n = 0 then Q.zero
  else if exponent < 0 then Q.div_2exp (Q.of_bigint n) (-exponent)
  else Q.mul_2exp (Q.of_bigint n) exponent

(* Zarith keeps a denominator positive, as the checker's numbers require. *)
let to_coq (x : Q.t) : Extracted.q = { qnum = Q.num x; qden = Q.den x }
let of_coq (x : Extracted.q) : Q.t = Q.make x.qnum x.qden
let to_integer (x : Q.t) : Z.t option = if Z.equal (Q.den x) Z.one then Some (Q.num x) else None

(* Why a file gets no verdict, and the limits on what it may ask for. *)

exception Unreadable of string
exception Over_limit of string

let unreadable format = Printf.ksprintf (fun text -> raise (Unreadable text)) format

let over_limit ~flag format =
  let fail text = raise (Over_limit (Printf.sprintf "%s; raise %s if it is meant" text flag)) in
  Printf.ksprintf fail format

type limits = { digits : int; exponent : int; nesting : int; budget : int }

let default_limits = { digits = 1_000_000; exponent = 10_000; nesting = 100; budget = 1 }

(* A name or a number for a message: in quotes, cut short, with control characters escaped. *)
let quote (text : string) : string =
  let rec boundary i = if i > 0 && Char.code text.[i] land 0xc0 = 0x80 then boundary (i - 1) else i in
  let short = if String.length text > 60 then String.sub text 0 (boundary 60) ^ "..." else text in
  Yojson.Basic.to_string (`String short)

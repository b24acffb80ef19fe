(* JSON of a known shape, with exact numbers and errors that give the place. *)

type t = { value : Yojson.Raw.t; path : string list; (* innermost first *) limits : Problem.limits }

let parse (limits : Problem.limits) (text : string) : t =
  let starts prefix = String.starts_with ~prefix text in
  if starts "\x1f\x8b" then
    Problem.unreadable "it is gzipped, and this checker reads plain text: use gzip -dc FILE | dmdpproof -";
  if starts "\xff\xfe" || starts "\xfe\xff" then
    Problem.unreadable "the text is UTF-16, and a certificate is UTF-8: save it as that";
  let text = if starts "\xef\xbb\xbf" then Number.drop 3 text else text in
  Syntax.check limits text;
  match Yojson.Raw.from_string text with
  | value -> { value; path = []; limits }
  | exception Yojson.Json_error cause ->
      let one_line = String.map (fun c -> if c < ' ' then ' ' else c) cause in
      Problem.unreadable "this is not valid JSON: %s" one_line

let place (json : t) : string =
  if json.path = [] then "the top" else String.concat "/" (List.rev_map Problem.quote json.path)

let fail (json : t) format = Printf.ksprintf (Problem.unreadable "at %s: %s" (place json)) format

let string (json : t) : string =
  match json.value with
  | `Stringlit quoted when String.contains quoted '\\' ->
      Yojson.Basic.Util.to_string (Yojson.Basic.from_string quoted)
  | `Stringlit quoted -> String.sub quoted 1 (String.length quoted - 2)
  | _ -> fail json "expected a string"

let is_string (json : t) : bool = match json.value with `Stringlit _ -> true | _ -> false
let bool (json : t) : bool = match json.value with `Bool b -> b | _ -> fail json "expected true or false"

let number (json : t) : Q.t =
  let text =
    match json.value with
    | `Intlit text | `Floatlit text -> text
    | `Stringlit _ -> string json
    | _ -> fail json "expected a number"
  in
  match Number.parse json.limits text with
  | Some x -> x
  | None -> fail json "%s is not a number such as 2, 0.25, 1e-3 or 1/3" (Problem.quote text)

let items (json : t) : t array =
  let item i value = { json with value; path = string_of_int i :: json.path } in
  match json.value with
  | `List items -> Array.mapi item (Array.of_list items)
  | _ -> fail json "expected an array [...]"

(* The members of an object in their order, repeated ones too. *)
let entries (json : t) : (string * t) list =
  let entry (name, value) = (name, { json with value; path = name :: json.path }) in
  match json.value with
  | `Assoc members -> List.rev (List.rev_map entry members)
  | _ -> fail json "expected an object {...}"

let distinct_entries (json : t) : (string * t) list =
  let rec refuse_repeats = function
    | a :: b :: _ when a = b -> fail json "%s is given twice: remove one" (Problem.quote a)
    | _ :: rest -> refuse_repeats rest
    | [] -> ()
  in
  let members = entries json in
  refuse_repeats (List.sort String.compare (List.rev_map fst members));
  members

(* Reads an object whose members are among the known ones, and returns a way to look them up. *)
let members (known : string list) (json : t) : string -> t option =
  let given = distinct_entries json in
  let refuse_unknown (name, _) =
    if not (List.mem name known) then
      fail json "unknown member %s: the members here are %s" (Problem.quote name) (String.concat ", " known)
  in
  List.iter refuse_unknown given;
  fun name -> List.assoc_opt name given

let required (json : t) (member : string -> t option) (name : string) : t =
  match member name with Some value -> value | None -> fail json "the member %S is missing" name

(* Takes any value that has no repeated member. *)
let rec skip (json : t) : unit =
  match json.value with
  | `Assoc _ -> List.iter (fun (_, member) -> skip member) (distinct_entries json)
  | `List items -> List.iter (fun value -> skip { json with value }) items
  | _ -> ()

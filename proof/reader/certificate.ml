(* Chooses the reader of a certificate by its version and its kind. *)

let refuse_uncovered (member : string -> Json.t option) : unit =
  if Option.is_some (member "audit") || Option.map Json.string (member "claim") = Some "audit" then
    Problem.unreadable "this checker does not cover audits: use dmdpcheck";
  if Option.is_some (member "ranges") || Option.map Json.string (member "claim") = Some "range" then
    Problem.unreadable "this checker does not cover ranges: use dmdpcheck";
  let has_query model = List.mem_assoc "query" (Json.distinct_entries model) in
  if Option.is_some (member "answer") || Option.fold ~none:false ~some:has_query (member "model") then
    Problem.unreadable "this checker does not cover queries and their answers: use dmdpcheck";
  if Option.is_some (member "model_digest") then
    Problem.unreadable "this checker does not cover detached models: use dmdpcert verify --model"

let of_kind (kind : Json.t) : Json.t -> Evidence.t =
  match Json.string kind with
  | "horizon" -> Horizon.read
  | "average" -> Average.read
  | "bounds" -> Bounds.read
  | "offsets" -> Offsets.read
  | _ ->
      Json.fail kind "this checker does not cover kinds other than horizon, average, bounds and offsets: use dmdpcheck"

let read (json : Json.t) : Evidence.t =
  let given = Json.distinct_entries json in
  let member name = List.assoc_opt name given in
  let required = Json.required json member in
  if Json.string (required "format") <> "dmdpcert-certificate" then
    Json.fail (required "format") "expected \"dmdpcert-certificate\"";
  refuse_uncovered member;
  let reader =
    match Q.to_string (Json.number (required "version")) with
    | "1" -> Stationary.read Version1
    | "2" -> Stationary.read Version2
    | "3" -> of_kind (required "kind")
    | _ -> Json.fail (required "version") "this program reads versions 1, 2 and 3"
  in
  Option.iter Json.skip (member "source");
  reader json

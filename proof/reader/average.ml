(* The kind "average", as the records of spec/Average.v and spec/AverageClaim.v. *)

let members = Evidence.shared_members @ [ "kind"; "bias"; "denominator"; "classes"; "leaders"; "depth"; "anchors" ]

(* An action with no duration takes 1, as that of a terminal state does. Only a model that has a
   duration may leave out its discount. *)
let durations (model : Model.t) (json : Json.t) : Z.t -> Extracted.action -> Extracted.q =
  let given = Hashtbl.create 16 in
  let enter s (name, action) =
    let key = (s, Hashtbl.find model.action_numbers name) in
    Option.iter (fun x -> Hashtbl.add given key (Evidence.number x)) (List.assoc_opt "duration" (Json.entries action))
  in
  let states = Json.entries (Json.required json model.member "states") in
  List.iteri (fun s (_, actions) -> List.iter (enter s) (Json.entries actions)) states;
  if Hashtbl.length given = 0 then ignore (Json.required json model.member "discount");
  let one = Number.to_coq Q.one in
  fun s a -> Option.value ~default:one (Hashtbl.find_opt given (Z.to_int s, Z.to_int a.name))

let note_misplaced (r : Evidence.reader) (member : string -> Json.t option) (c : Extracted.certificate) : unit =
  let has name = Option.is_some (member name) in
  let needs_leaders = has "classes" || has "anchors" || Z.sign c.depth <> 0 in
  if has "leaders" && c.claim_of <> Optimal then Evidence.note_misfit r "the claim \"within\" has no leaders";
  if needs_leaders && not (has "leaders") then Evidence.note_misfit r "classes, anchors and a depth need leaders"

let read (json : Json.t) : Evidence.t =
  let member = Json.members members json in
  let required = Json.required json member in
  let model = Model.read ~of_actions:[ "duration" ] ~discount:Q.one (required "model") in
  let timed : Extracted.timed = { untimed = model.model; duration = durations model (required "model") } in
  let r = Evidence.reader model in
  let errors name ~none = Option.fold ~none ~some:(Evidence.optional_entries r Evidence.number) (member name) in
  let bias = Evidence.numbers r (required "bias") in
  let leaders = errors "leaders" ~none:(Fun.const (Some (Number.to_coq Q.zero))) in
  let biases = Stationary.record r json member ~version:Version2 ~values:(fun s -> Finite (bias s)) ~leaders in
  let certificate : Extracted.average_certificate =
    { biases; stated_gain = Evidence.numbers r (required "values"); anchors = errors "anchors" ~none:(Fun.const None) }
  in
  note_misplaced r member biases;
  let check ~budget = Extracted.check_average Evidence.words budget timed certificate in
  { model; claim = biases.claim_of; relative = false; subject = "gains"; misfit = r.first_misfit; check }

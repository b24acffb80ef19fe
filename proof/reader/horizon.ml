(* The kind "horizon", as the record of spec/HorizonClaim.v. *)

module By_stage = Map.Make (Z)

(* By state: the actions that its entries name, by their stages. *)
type schedule = Z.t By_stage.t array

let enter (r : Evidence.reader) (p : Extracted.staged) (schedule : schedule) (t : Z.t) (policy : Json.t) : unit =
  let enter_one s name =
    let is_named (a : Extracted.action) = Z.equal a.name name in
    if Z.lt t p.horizon && List.exists is_named (p.actions_at t (Z.of_int s)) then
      schedule.(s) <- By_stage.add t name schedule.(s)
    else
      Evidence.note_misfit r "stage %s, state %s: the policy names an action that it does not have" (Z.to_string t)
        (Problem.quote r.source.state_names.(s))
  in
  Hashtbl.iter enter_one (Evidence.sparse_entries r (Evidence.action r) policy)

(* Enters a change that follows the given stage, and returns its own. *)
let change (r : Evidence.reader) (p : Extracted.staged) (schedule : schedule) (before : Z.t) (json : Json.t) : Z.t =
  let required = Json.required json (Json.members [ "stage"; "policy" ] json) in
  let t = Evidence.count r (required "stage") in
  if Z.leq t before || Z.geq t p.horizon then
    Evidence.note_misfit r "%s: the stages of changes must rise from 1, and stay below the horizon" (Json.place json);
  enter r p schedule t (required "policy");
  t

let choice_at (r : Evidence.reader) (p : Extracted.staged) (policy : Json.t) (changes : Json.t array) :
    Z.t -> Z.t -> Z.t option =
  let schedule = Array.make (Array.length r.source.state_names) By_stage.empty in
  enter r p schedule Z.zero policy;
  ignore (Array.fold_left (change r p schedule) Z.zero changes);
  fun t s -> Option.map snd (By_stage.find_last_opt (Z.geq t) (Model.by_state schedule s))

(* The checker counts its work from the last stage on. A horizon that is too long even with short numbers is
   refused before that, since the checker first looks at every stage's model. *)
let check (stages : Stages.t) (certificate : Extracted.horizon_certificate) ~(budget : Z.t) =
  let budget = Z.mul budget (Z.of_int 16) in
  if Z.gt (Z.mul stages.size (Z.of_int 256)) budget then Extracted.Fail (OverBudget, Nowhere)
  else Extracted.check_horizon Evidence.words budget stages.staged certificate

let read (json : Json.t) : Evidence.t =
  let member = Json.members (Evidence.shared_members @ [ "kind"; "changes"; "errors" ]) json in
  let required = Json.required json member in
  let stages = Stages.read (required "model") in
  let r = Evidence.reader stages.model in
  let changes = Option.fold ~none:[||] ~some:Json.items (member "changes") in
  let certificate : Extracted.horizon_certificate =
    {
      horizon_claim = Evidence.claim r (required "claim") (member "epsilon");
      horizon_initial = stages.model.initial;
      choice_at = choice_at r stages.staged (required "policy") changes;
      start_value = Evidence.numbers r (required "values");
      start_error = Option.fold ~none:(Fun.const (Number.to_coq Q.zero)) ~some:(Evidence.numbers r) (member "errors");
    }
  in
  let claim = certificate.horizon_claim in
  let check = check stages certificate in
  { model = stages.model; claim; relative = false; subject = "values"; misfit = r.first_misfit; check }

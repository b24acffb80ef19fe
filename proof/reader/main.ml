(* The command line of dmdpproof. *)

let usage =
  "usage: dmdpproof [flags] CERTIFICATE\n\n\
   Verifies a certificate with a checker that is proven in Coq; - is standard input.\n\
   Exits 0 if its claim is true, 1 if it is rejected, 2 if it cannot be read, and 3 at a limit.\n\
   Audits, queries, ranges, detached models and gzip are not covered, and exit 2.\n"

let arguments () : string * Problem.limits =
  let paths = ref [] in
  let add_path path = paths := path :: !paths in
  let limits = ref Problem.default_limits in
  let limit flag default meaning (set : int -> Problem.limits) =
    let read n = if n < 1 then raise (Arg.Bad (flag ^ " must be at least 1")) else limits := set n in
    (flag, Arg.Int read, Printf.sprintf "N %s (default %d)" meaning default)
  in
  let flags =
    Arg.align
      [
        limit "--budget" !limits.budget "allow N times the work" (fun budget ->
            { !limits with budget });
        limit "--max-digits" !limits.digits "allow up to N digits in a number" (fun digits ->
            { !limits with digits });
        limit "--max-exponent" !limits.exponent "allow up to N as an exponent of 10 or 16" (fun exponent ->
            { !limits with exponent });
        limit "--max-nesting" !limits.nesting "allow up to N brackets within each other" (fun nesting ->
            { !limits with nesting });
        ("-", Arg.Unit (fun () -> add_path "-"), "");
      ]
  in
  Arg.parse flags add_path usage;
  match !paths with
  | [ path ] -> (path, !limits)
  | _ ->
      Arg.usage flags usage;
      exit 2

let contents (path : string) : string =
  let channel = if path = "-" then stdin else open_in_bin path in
  let text = Buffer.create 65536 in
  let rec read_all () =
    match Buffer.add_channel text channel 65536 with
    | () -> read_all ()
    | exception End_of_file -> Buffer.contents text
  in
  read_all ()

let budget (limits : Problem.limits) ~(bytes : int) : Z.t =
  Z.mul (Z.of_int limits.budget) (Z.of_int ((1 lsl 29) + (1024 * bytes)))

let reject (rule : string) (cause : string) : int =
  Printf.printf "rejected by the rule %s: %s\n" rule cause;
  1

(* Prints the verdict and returns its exit code. *)
let verify (path : string) (limits : Problem.limits) : int =
  let text = contents path in
  let budget = budget limits ~bytes:(String.length text) in
  let ({ model; claim; relative; subject; misfit; check } : Evidence.t) =
    Certificate.read (Json.parse limits text)
  in
  match (check ~budget, misfit) with
  | Pass error, None ->
      print_endline (Report.verified claim ~relative ~subject error);
      0
  | Pass _, Some cause -> reject "shape" cause
  | Fail (fault, place), _ -> (
      let kind, cause = Report.describe fault in
      let cause = Report.place model place ^ cause in
      match (kind, misfit) with
      | Invalid, _ -> raise (Problem.Unreadable cause)
      | _, Some cause -> reject "shape" cause
      | Breaks rule, None -> reject rule cause
      | Limit, None -> raise (Problem.Over_limit cause))

let () =
  let path, limits = arguments () in
  let fail code cause =
    let prefix = path ^ ": " in
    prerr_endline ("dmdpproof: " ^ if String.starts_with ~prefix cause then cause else prefix ^ cause);
    code
  in
  exit
    (match verify path limits with
    | code -> code
    | exception (Problem.Unreadable cause | Sys_error cause) -> fail 2 cause
    | exception Problem.Over_limit cause -> fail 3 ("over a limit: " ^ cause)
    | exception Stack_overflow -> fail 3 "over a limit: the stack is too small; raise it with ulimit -s"
    | exception Out_of_memory -> fail 3 "over a limit: the memory is too small")

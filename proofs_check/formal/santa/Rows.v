(** The integer program that a proof refutes. It has a solution whenever the instance does. *)
From Exactstoch Require Export santa.Options santa.Fewest.

(** A row gives each job an entry, and has a need. *)
Definition row := ((job -> Z) * Z)%type.

(** One for each positive demand, the fewest jobs, and the capacity, negated. *)
Definition rows_of (jobs : list job) (t : target) : list row :=
  match goals t with
  | [] => []
  | _ => map (fun g => (entry g, need g)) (goals t) ++
         [(fun _ => 1, Z.of_nat (list_max (map (fun g => fewest (need g) (map (entry g) jobs)) (goals t))));
          (fun _ => -1, - Z.of_nat (room t))]
  end.

Lemma rows_are_met jobs t own others x :
  Permutation (own ++ others) jobs -> serves t own -> In x (rows_of jobs t) -> snd x <= zsum (fst x) own.
Proof.
  intros All [Room Needs]. unfold rows_of. destruct (goals t) as [|first more] eqn:Goals; [easy|].
  rewrite <- Goals in *.
  intros [(g & <- & ?%Needs)%in_map_iff|[<-|[<-|[]]]]%in_app_or; cbn [fst snd]; rewrite ?zsum_const; try lia.
  rewrite Z.mul_1_r. apply inj_le, list_max_le, Forall_map, Forall_forall. eauto using fewest_sound.
Qed.

Lemma held_among_all i (p : list (job * nat)) : exists others, Permutation (held i p ++ others) (map fst p).
Proof.
  induction p as [|[j k] p [others IH]]; [now exists []|]. rewrite held_cons. simpl.
  destruct (k =? i)%nat; [exists others|exists (j :: others); rewrite <- Permutation_middle]; now constructor.
Qed.

Section Root.
Variables (m : nat) (target_at : nat -> target) (jobs : list job).

Definition all_rows : list (list row) := map (fun i => rows_of jobs (target_at i)) (seq 0 m).
Definition as_free (rs : list (list row)) (n : nat) (a : nat * job) : free_job :=
  {| name := fst a; rows_entries := map (map (fun x : row => fst x (snd a))) rs;
     options := first_options m n target_at (snd a) |}.
Definition root : node :=
  let rs := all_rows in restrict options (map (map snd) rs) (map (as_free rs (length jobs)) (numbered jobs)).

Lemma cell_of_rows (f : row -> Z) rs i r : f (fun _ => 0, 0) = 0 ->
  cell (map (map f) rs) i r = f (nth r (nth i rs []) (fun _ => 0, 0)).
Proof. intros Zero. unfold cell. now rewrite (map_nth (map f) rs []), <- (map_nth f), Zero. Qed.

Lemma every_row_is_met p i r : map fst p = jobs -> good m target_at p ->
  let x : row := nth r (nth i all_rows []) (fun _ => 0, 0) in snd x <= zsum (fst x) (held i p).
Proof.
  intros Jobs Good x. destruct (nth_in_or_default r (nth i all_rows []) (fun _ => 0, 0)) as [Row|Missing].
  2: unfold x; rewrite Missing; simpl; rewrite zsum_const; lia.
  fold x in Row. clearbody x. unfold all_rows in Row. destruct (le_lt_dec m i).
  { now rewrite nth_overflow in Row by now rewrite map_length, seq_length. }
  rewrite nth_map_seq in Row by assumption. destruct (held_among_all i p) as [others All].
  rewrite Jobs in All.
  apply (rows_are_met _ (target_at i) _ _ _ All); [|assumption]. apply Good, filter_In.
  split; [apply in_seq; lia|].
  unfold rows_of in Row. now destruct (goals _).
Qed.

Theorem root_solvable p : map fst p = jobs -> good m target_at p -> solvable root.
Proof.
  intros Jobs Good. rewrite <- (app_nil_r p) in Good.
  apply (move_all m (length jobs)) in Good as (q & Same & Good & Options);
    [|now rewrite app_nil_r, <- Jobs, map_length].
  rewrite app_nil_r, Jobs in *. clear p Jobs.
  set (free_of := as_free all_rows (length jobs)).
  set (placed := map (fun a => (free_of (fst a, fst (snd a)), snd (snd a))) (numbered q)).
  assert (Takes : forall j i, In (j, i) placed -> In i (options j)).
  { intros ? ? ([k [j i]] & [= <- <-] & ?%in_combine_r)%in_map_iff. now apply Options. }
  apply (restrict_solvable options {| needs := map (map snd) all_rows; free :=
    map free_of (numbered jobs) |} placed);
    [split|]; auto; cbn [needs free].
  - unfold placed. rewrite <- Same, numbered_map, !map_map. reflexivity.
  - intros i r. rewrite cell_of_rows by reflexivity. eapply Z.le_trans; [now apply (every_row_is_met q)|].
    unfold supply, placed. rewrite zsum_map. rewrite <- (numbered_items q) at 1. clear.
    induction (numbered q) as [|[k [j h]] rest IH]; [easy|]. cbn [map snd fst zsum]. rewrite held_cons.
    destruct (h =? i)%nat; [|exact IH]. cbn [zsum]. apply Z.add_le_mono; [|exact IH].
    simpl. now rewrite cell_of_rows.
Qed.

End Root.

(** * The targets of an instance *)

Definition positive_demands (mach : machine) : list (nat * Q) :=
  filter (fun a => qltb 0 (snd a)) (numbered (demand mach)).

(** The units go by machine, and then by dimension. *)
Definition target_of (machines : list machine) (n : nat) (units : list Q) (i : nat) : target :=
  let mach := nth i machines {| capacity := None; demand := [] |} in
  let own_units := skipn (length (flat_map positive_demands (firstn i machines))) units in
  {| goals := map (fun '(d, x, u) => {| load_of := load i d; amount := x; unit_of := u |})
                  (combine (positive_demands mach) own_units);
     room := match capacity mach with Some c => Nat.min c n | None => n end |}.

Theorem covers_serves machines jobs units a i :
  Forall (fun u : Q => 0 < u)%R units -> covers machines jobs 1 a ->
  (i < length machines)%nat ->
    serves (target_of machines (length jobs) units i) (held i (placed_by (length machines) jobs a)).
Proof.
  intros Units (Length & _ & Covers) Below.
  destruct (Covers i _ (nth_error_nth' _ {| capacity := None; demand := [] |} Below)) as [Capacity Demands].
  rewrite (received_held _ _ _ _ _ Below), sum_const, Rmult_1_r in Capacity. split; simpl.
  - destruct (held_among_all i (placed_by (length machines) jobs a)) as [others All%Permutation_length].
    rewrite app_length, placed_by_jobs in All by assumption.
    destruct (capacity _) as [c|]; [specialize (Capacity c eq_refl); apply INR_le in Capacity|]; lia.
  - intros g ([[d x] u] & <- & Pair)%in_map_iff. apply need_is_met; simpl.
    + rewrite Forall_forall in Units. apply Units. apply in_combine_r in Pair.
      erewrite <- (firstn_skipn _ units). apply in_or_app. right. exact Pair.
    + apply in_combine_l, filter_In in Pair as [Demand%in_numbered%Demands _].
      now rewrite (received_held _ _ _ _ _ Below), Rmult_1_l in Demand.
Qed.

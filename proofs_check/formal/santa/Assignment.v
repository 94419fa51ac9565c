(** An assignment keeps every capacity, and meets a share of every demand. *)
From Exactstoch Require Export common.Results common.Lists.

Definition load (i d : nat) (j : job) : Q := nth d (nth i j []) 0%Q.

(** Jobs with their places, and the jobs at place i. *)
Definition held {J} (i : nat) (placed : list (J * nat)) : list J :=
  map fst (filter (fun a => snd a =? i) placed).

(** An idle job gets the place m, which stands for no machine. *)
Definition placed_by (m : nat) (jobs : list job) (a : assignment) : list (job * nat) :=
  map (fun '(j, place) => (j, match place with Some i => i | None => m end)) (combine jobs a).

Lemma received_held m jobs a i f : (i < m)%nat -> received jobs a i f = sum f (held i (placed_by m jobs a)).
Proof.
  intros Machine. unfold received, held, placed_by.
  induction (combine jobs a) as [|[j [k|]] rest IH]; simpl; [easy| |].
  - destruct (k =? i); simpl; lra.
  - destruct (Nat.eqb_spec m i); [lia|lra].
Qed.

Lemma placed_by_jobs m jobs : forall a, length a = length jobs -> map fst (placed_by m jobs a) = jobs.
Proof.
  induction jobs as [|j jobs IH]; intros [|place a] [=]; [reflexivity|]. simpl. f_equal. now apply IH.
Qed.

Definition check_machine (share : Q) (i : nat) (m : machine) (own : list job) : bool :=
  if_given (capacity m) (fun c => length own <=? c) &&
  forallb (fun '(d, need) => qleb (share * need) (qsum (load i d) own)) (numbered (demand m)).

Definition check_covers (machines : list machine) (jobs : list job) (share : Q) (a : assignment) : bool :=
  let m := length machines in
  let placed := placed_by m jobs a in
  (length a =? length jobs) && forallb (fun place => if_given place (fun i => i <? m)) a &&
  forallb (fun '(i, machine) => check_machine share i machine (held i placed)) (numbered machines).

Theorem check_covers_sound machines jobs share a :
  check_covers machines jobs share a = true -> covers machines jobs share a.
Proof.
  intros [[Length%Nat.eqb_eq Places]%andb_prop Machines]%andb_prop.
  rewrite forallb_forall in Places, Machines.
  split; [assumption|]. split; [now intros i ?%Places%Nat.ltb_lt|]. intros i m Machine.
  assert (Below : (i < length machines)%nat) by (apply nth_error_Some; congruence).
  apply in_numbered, Machines, andb_prop in Machine as [Capacity Demands]. rewrite forallb_forall in Demands.
  split.
  - intros c Given. rewrite Given in Capacity. rewrite (received_held _ _ _ _ _ Below), sum_const, Rmult_1_r.
    now apply le_INR, Nat.leb_le.
  - intros d need Demand%in_numbered%Demands. rewrite (received_held _ _ _ _ _ Below). now to_R.
Qed.

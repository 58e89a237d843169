import { ApiError } from "../../contracts/api-error.ts";

export const subjectNotFound = (what: string): ApiError => new ApiError(404, "subject_not_found", `no such ${what}`);
export const eligibilityDenied = (message: string): ApiError => new ApiError(422, "eligibility_denied", message);

export const nameTaken = (name: string): ApiError =>
  new ApiError(422, "name_taken", `another player holds the race name ${name}, or one that looks like it`);

export const windowExpired = (name: string): ApiError =>
  new ApiError(422, "race_name_pending_window_expired", `the time to register ${name} has passed`);

export const quotaExceeded = (limit: number): ApiError =>
  new ApiError(
    422,
    "race_name_registration_quota_exceeded",
    `you have reached your limit on registered race names (max_registered_race_names is ${limit})`,
  );
